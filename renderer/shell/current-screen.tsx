import { lazy, type ReactNode } from 'react';
import { CertifyScreen } from '../screens/certify/certify-screen.tsx';
import { CompareScreen } from '../screens/compare/compare-screen.tsx';
import { EndpointScreen } from '../screens/endpoints/endpoint-screen.tsx';
import { EndpointsScreen } from '../screens/endpoints/endpoints-screen.tsx';
import { GuideScreen } from '../screens/guides/guide-screen.tsx';
import { GuidesScreen } from '../screens/guides/guides-screen.tsx';
import { HomeScreen } from '../screens/home/home-screen.tsx';
import { RunScreen } from '../screens/run/run-screen.tsx';
import { RunsScreen } from '../screens/runs/runs-screen.tsx';
import { SettingsScreen } from '../screens/settings/settings-screen.tsx';
import { SuiteScreen } from '../screens/suites/suite-screen.tsx';
import { SuitesScreen } from '../screens/suites/suites-screen.tsx';
import { ValidateScreen } from '../screens/validate/validate-screen.tsx';
import { numberIn, type Route } from './route.ts';

// The charting library is large, and only this screen needs it.
const TrendsScreen = lazy(async () => ({
  default: (await import('../screens/trends/trends-screen.tsx')).TrendsScreen,
}));

export function CurrentScreen({ screen, params }: Route): ReactNode {
  const id = params.get('id');
  const number = numberIn(params, 'id');
  const testId = params.get('test') ?? undefined;
  switch (screen) {
    case 'home':
      return <HomeScreen />;
    case 'guides':
      return id ? <GuideScreen guideId={id} /> : <GuidesScreen />;
    case 'suites':
      return id ? <SuiteScreen suiteId={id} testId={testId} tab={params.get('tab')} /> : <SuitesScreen />;
    case 'endpoints':
      return id ? <EndpointScreen endpointId={number} /> : <EndpointsScreen />;
    case 'runs':
      return number ? <RunScreen runId={number} testId={testId} /> : <RunsScreen />;
    case 'trends':
      return <TrendsScreen runId={numberIn(params, 'run')} />;
    case 'compare':
      return <CompareScreen before={numberIn(params, 'before')} after={numberIn(params, 'after')} />;
    case 'validate':
      return <ValidateScreen />;
    case 'certify':
      return <CertifyScreen runId={numberIn(params, 'run')} />;
    case 'settings':
      return <SettingsScreen />;
  }
}
