import { List } from '@mantine/core';
import { IconCircleCheck } from '@tabler/icons-react';
import { useState, type ReactNode } from 'react';
import type { SuiteDetail } from '../../../engine/workbench/api/suite-views.ts';
import { useApi } from '../../api/hooks.ts';
import { plural, RELEASES } from '../../components/format.ts';
import { Page, PageTabs, Scroll, Section } from '../../components/page.tsx';
import { Empty, Loaded } from '../../components/states.tsx';
import { RuleCoverage } from './rule-coverage.tsx';
import { SuiteActions } from './suite-actions.tsx';
import { TestBrowser } from './test-browser.tsx';

function describe({ guideTitle, fhirVersion, tests, options }: SuiteDetail): string {
  const off = tests.filter(({ enabled }) => !enabled).length;
  return [
    guideTitle,
    fhirVersion && `FHIR ${RELEASES[fhirVersion]}`,
    plural(tests.length, 'test'),
    options && `accepting invalid data ${options.rejectionLevel === 'SHALL' ? 'fails' : 'warns'}`,
    off > 0 && `${off} switched off`,
  ]
    .filter(Boolean)
    .join(' · ');
}

function Faults({ faults }: { faults: string[] }): ReactNode {
  if (faults.length === 0)
    return <Empty icon={IconCircleCheck} color="green" title="Generating met no fault in the guide" />;
  return (
    <Scroll label="Faults of the guide">
      <Section title="Met while generating" hint="These count against the guide, never against a server.">
        <List size="sm" spacing={8} className="wrap">
          {faults.map((fault, index) => (
            <List.Item key={index}>{fault}</List.Item>
          ))}
        </List>
      </Section>
    </Scroll>
  );
}

interface SuiteScreenProps {
  suiteId: string;
  testId?: string;
  tab: string | null;
}

export function SuiteScreen({ suiteId, testId, tab: initialTab }: SuiteScreenProps): ReactNode {
  const query = useApi('suites.get', { suiteId });
  // From the list, so that a suite whose folder has gone can still be named and removed.
  const listed = useApi('suites.list', {}).data?.find(({ id }) => id === suiteId);
  const summary = query.data ?? listed;
  const [tab, setTab] = useState(initialTab ?? 'tests');
  return (
    <Page
      title={summary?.name ?? 'Suite'}
      parent={{ screen: 'suites', label: 'Suites' }}
      subtitle={query.data && describe(query.data)}
      isOpenBelow
      actions={summary && <SuiteActions suite={summary} />}
    >
      <Loaded query={query}>
        {(suite) => {
          const { tests, rules, guideFaults } = suite;
          const tabs = [
            {
              value: 'tests',
              label: 'Tests',
              count: tests.length,
              content: <TestBrowser suite={suite} testId={testId} />,
            },
            { value: 'coverage', label: 'Rule coverage', count: rules.length, content: <RuleCoverage suite={suite} /> },
            {
              value: 'faults',
              label: 'Faults of the guide',
              count: guideFaults.length,
              content: <Faults faults={guideFaults} />,
            },
          ];
          return (
            <PageTabs value={tab} onChange={setTab} tabs={suite.origin === 'testscript' ? tabs.slice(0, 1) : tabs} />
          );
        }}
      </Loaded>
    </Page>
  );
}
