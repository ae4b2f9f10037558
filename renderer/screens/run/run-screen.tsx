import { Button } from '@mantine/core';
import { IconCircleCheck, IconHourglass } from '@tabler/icons-react';
import { useDeferredValue, useMemo, useState, type ReactNode } from 'react';
import type { Status } from '../../../engine/results/result.ts';
import type { ResultRow } from '../../../engine/results/run-record.ts';
import type { RunDetail } from '../../../engine/workbench/api/run-views.ts';
import { useApi } from '../../api/hooks.ts';
import { filterTests, NoMatches, TestFilters, type TestFilter } from '../../components/filters.tsx';
import { count, moment, targetName } from '../../components/format.ts';
import { TROUBLE } from '../../components/looks.ts';
import { Page, PageTabs, Scroll } from '../../components/page.tsx';
import { Empty, Loaded } from '../../components/states.tsx';
import { causesOf } from './causes.ts';
import { ProfileVerdicts } from './profile-verdicts.tsx';
import { CauseBrowser, ResultBrowser } from './result-browser.tsx';
import { RunActions } from './run-actions.tsx';
import { RunFacts } from './run-facts.tsx';
import { RunSummaryBar } from './run-summary-bar.tsx';
import { useResults } from './use-results.ts';

const NO_ROWS: ResultRow[] = [];
const NO_FILTER: TestFilter = { search: '' };

function RunBody({ detail, testId }: { detail: RunDetail; testId?: string }): ReactNode {
  const { run } = detail;
  const results = useResults(run);
  const all = useDeferredValue(results.data ?? NO_ROWS);
  const [filter, setFilter] = useState(NO_FILTER);
  const [statuses, setStatuses] = useState(new Set<Status>());
  const [chosenTab, setTab] = useState(testId ? 'all' : undefined);
  const [selectedId, setSelectedId] = useState(testId);
  const appliedFilter = useDeferredValue(filter);
  const rows = useMemo(
    () => filterTests(statuses.size === 0 ? all : all.filter(({ status }) => statuses.has(status)), appliedFilter),
    [all, statuses, appliedFilter],
  );
  const causes = useMemo(() => causesOf(rows), [rows]);
  const hasTrouble = TROUBLE.some((status) => run.counts[status] > 0);
  const isRunning = run.state === 'running';
  const tab = chosenTab ?? (hasTrouble && !isRunning ? 'causes' : 'all');

  function clearFilters(): void {
    setFilter(NO_FILTER);
    setStatuses(new Set());
  }
  function chooseStatuses(chosen: Set<Status>): void {
    setStatuses(chosen);
    if (tab !== 'causes' || [...chosen].some((status) => !TROUBLE.includes(status))) setTab('all');
  }
  const selection = {
    detail,
    selectedId,
    onSelect(id: string): void {
      setSelectedId(id);
      // The end of the run must not take the user away from what they are reading.
      setTab(tab);
    },
  };
  const noMatches = <NoMatches onClear={clearFilters} />;
  const filtered = (content: ReactNode): ReactNode => (
    <>
      <div className="toolbar">
        <TestFilters tests={all} filter={filter} onChange={setFilter} />
        <span className="aside" style={{ marginLeft: 'auto' }}>
          {rows.length < all.length && `${count(rows.length)} of ${count(all.length)}`}
        </span>
      </div>
      <Loaded query={results}>
        {() =>
          all.length > 0 ? (
            content
          ) : (
            <Empty
              icon={IconHourglass}
              color="gray"
              title={isRunning || run.total > 0 ? 'Waiting for results' : 'No test ran'}
            />
          )
        }
      </Loaded>
    </>
  );
  const nothingToFix = (
    <Empty
      icon={IconCircleCheck}
      color="green"
      title={isRunning ? 'Nothing to fix so far' : 'Nothing to fix'}
      description="No test failed, warned or was left undecided."
    >
      <Button variant="default" onClick={() => setTab('all')}>
        Show all results
      </Button>
    </Empty>
  );
  const noCauses = hasTrouble ? noMatches : nothingToFix;
  const showProfile = (profile: string): void => {
    setFilter({ ...NO_FILTER, profile });
    setTab('all');
  };

  return (
    <>
      <RunSummaryBar run={run} statuses={statuses} onStatuses={chooseStatuses} />
      <PageTabs
        value={tab}
        onChange={setTab}
        tabs={[
          {
            value: 'causes',
            label: 'Things to fix',
            count: causes.length,
            content: filtered(causes.length > 0 ? <CauseBrowser causes={causes} {...selection} /> : noCauses),
          },
          {
            value: 'all',
            label: 'All results',
            count: rows.length,
            content: filtered(rows.length > 0 ? <ResultBrowser rows={rows} {...selection} /> : noMatches),
          },
          {
            value: 'profiles',
            label: 'By profile',
            content: (
              <Scroll label="Verdict per profile">
                <ProfileVerdicts profiles={detail.profiles} onOpen={showProfile} />
              </Scroll>
            ),
          },
          { value: 'about', label: 'About this run', content: <RunFacts detail={detail} /> },
        ]}
      />
    </>
  );
}

export function RunScreen({ runId, testId }: { runId: number; testId?: string }): ReactNode {
  // A run of the command line sends no events here, hence the polling.
  const query = useApi('runs.get', { runId }, { pollWhile: ({ run }) => run.state === 'running' });
  const run = query.data?.run;
  return (
    <Page
      title={[`Run ${runId}`, run?.label].filter(Boolean).join(' · ')}
      parent={{ screen: 'runs', label: 'Runs' }}
      subtitle={run && `${run.suite.name} on ${targetName(run)} · ${moment(run.startedAt)}`}
      isOpenBelow
      actions={run && <RunActions run={run} />}
    >
      <Loaded query={query}>{(detail) => <RunBody detail={detail} testId={testId} />}</Loaded>
    </Page>
  );
}
