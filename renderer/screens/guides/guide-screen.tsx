import { Button, Menu, Stack } from '@mantine/core';
import { IconWand } from '@tabler/icons-react';
import { useState, type ReactNode } from 'react';
import type { GuideDetail } from '../../../engine/workbench/api/guide-views.ts';
import { call } from '../../api/call.ts';
import { useApi } from '../../api/hooks.ts';
import { MoreMenu } from '../../components/buttons.tsx';
import { Facts, mono } from '../../components/facts.tsx';
import { plural, RELEASES } from '../../components/format.ts';
import { Notice } from '../../components/notice.tsx';
import { Page, PageTabs, Scroll } from '../../components/page.tsx';
import { ConfirmDialog } from '../../components/prompts.tsx';
import { Loaded } from '../../components/states.tsx';
import { navigate } from '../../shell/route.ts';
import { useShell } from '../../shell/shell-context.ts';
import { GuideFaults } from './guide-faults.tsx';
import { GuideSuites } from './guide-suites.tsx';
import { ProfileBrowser } from './profile-browser.tsx';

function About({ guide }: { guide: GuideDetail }): ReactNode {
  return (
    <Scroll label="About the guide">
      <Stack>
        {guide.missingDependencies.length > 0 && (
          <Notice tone="caution" title={`Missing: ${guide.missingDependencies.join(', ')}`}>
            What the guide takes from there goes unchecked. Import the guide again with each as a dependency.
          </Notice>
        )}
        <Facts
          facts={[
            ['Name', guide.name],
            ['Version', guide.version],
            ['Sources', mono(guide.sources.join('\n'))],
            ['Hash', mono(guide.hash)],
          ]}
        />
      </Stack>
    </Scroll>
  );
}

function describe({ fhirVersion, profiles, exampleCount, missingDependencies }: GuideDetail): string {
  const missing = missingDependencies.length;
  return [
    `FHIR ${RELEASES[fhirVersion]}`,
    plural(profiles.length, 'profile'),
    plural(exampleCount, 'example'),
    ...(missing > 0 ? [`${plural(missing, 'dependency', 'dependencies')} missing (see About)`] : []),
  ].join(' · ');
}

export function GuideScreen({ guideId }: { guideId: string }): ReactNode {
  const { openDialog } = useShell();
  const query = useApi('guides.get', { guideId }, { isStable: true });
  // From the list, so that a guide whose files have gone can still be named and removed.
  const summary = useApi('guides.list', {}).data?.find(({ id }) => id === guideId);
  const [tab, setTab] = useState('profiles');
  const [isRemoving, setRemoving] = useState(false);
  return (
    <Page
      title={summary?.title ?? guideId}
      parent={{ screen: 'guides', label: 'Guides' }}
      subtitle={query.data && describe(query.data)}
      isOpenBelow
      actions={
        <>
          <Button
            leftSection={<IconWand size={16} />}
            disabled={query.isError}
            onClick={() => openDialog({ kind: 'generate', guideId })}
          >
            Generate a suite
          </Button>
          {summary?.bundled === false && (
            <MoreMenu>
              <Menu.Item c="var(--bad)" onClick={() => setRemoving(true)}>
                Remove the guide…
              </Menu.Item>
            </MoreMenu>
          )}
        </>
      }
    >
      <Loaded query={query}>
        {(guide) => (
          <PageTabs
            value={tab}
            onChange={setTab}
            tabs={[
              { value: 'profiles', label: 'Profiles', content: <ProfileBrowser guide={guide} /> },
              { value: 'faults', label: 'Faults of the guide', content: <GuideFaults guideId={guideId} /> },
              { value: 'suites', label: 'Suites and coverage', content: <GuideSuites guide={guide} /> },
              { value: 'about', label: 'About', content: <About guide={guide} /> },
            ]}
          />
        )}
      </Loaded>
      {isRemoving && (
        <ConfirmDialog
          title="Remove this guide?"
          submitLabel="Remove"
          changes={['guides']}
          perform={() => call('guides.remove', { guideId }).then(() => navigate('guides'))}
          onClose={() => setRemoving(false)}
        >
          It leaves this list. Your own files and your runs stay as they are.
        </ConfirmDialog>
      )}
    </Page>
  );
}
