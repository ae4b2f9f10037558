import { Badge, Box, Group, SimpleGrid, Stack } from '@mantine/core';
import { IconArrowRight, IconEqual, IconGitCompare } from '@tabler/icons-react';
import { useState, type ReactNode } from 'react';
import type { Status } from '../../../engine/results/result.ts';
import type { RunSummary } from '../../../engine/results/run-record.ts';
import type { Comparison, TestChange } from '../../../engine/results/trend.ts';
import { useApi } from '../../api/hooks.ts';
import { duration, percent, plural } from '../../components/format.ts';
import { runLook, STATUS_LOOKS } from '../../components/looks.ts';
import { Notice } from '../../components/notice.tsx';
import { Page, PageTabs } from '../../components/page.tsx';
import { Lines, TWO_LINES } from '../../components/row-parts.tsx';
import { TallyBar } from '../../components/share-bar.tsx';
import { Split } from '../../components/split.tsx';
import { Empty, Loaded } from '../../components/states.tsx';
import { Mark } from '../../components/tone.tsx';
import { VirtualList } from '../../components/virtual-list.tsx';
import { navigate } from '../../shell/route.ts';
import { ResultPane } from '../run/result-pane.tsx';
import { RunPicker } from '../runs/run-picker.tsx';
import { useKnownRuns } from '../runs/use-known-runs.ts';

const KINDS = [
  ['newFailures', 'New failures'],
  ['fixes', 'Fixes'],
  ['otherChanges', 'Other changes'],
  ['added', 'Added tests'],
  ['removed', 'Removed tests'],
] as const;

const idOf = ({ id }: TestChange): string => id;
const statusMark = (status: Status | null): ReactNode =>
  status ? <Mark look={STATUS_LOOKS[status]} /> : <span className="aside">Not run</span>;

function Changes({ comparison, changes }: { comparison: Comparison; changes: TestChange[] }): ReactNode {
  const [chosen, setChosen] = useState<string>();
  const selected = changes.find(({ id }) => id === chosen) ?? changes[0];
  const run = useApi('runs.get', { runId: (selected?.after === null ? comparison.before : comparison.after).id });
  if (!selected) {
    return (
      <Empty
        icon={IconEqual}
        color="gray"
        title="None"
        description={`${plural(comparison.unchanged, 'test')} ended the same way in both runs.`}
      />
    );
  }
  return (
    <Split
      share={50}
      left={
        <VirtualList
          label="Changes"
          rows={changes}
          rowHeight={TWO_LINES}
          keyOf={idOf}
          selectedKey={selected.id}
          onSelect={({ id }) => setChosen(id)}
        >
          {({ title, level, message, before, after }) => (
            <>
              <Lines first={title} second={`${level} · ${message}`} />
              {statusMark(before)}
              <IconArrowRight size={14} role="img" aria-label="then" />
              {statusMark(after)}
            </>
          )}
        </VirtualList>
      }
    >
      <Loaded query={run}>{(detail) => <ResultPane detail={detail} testId={selected.id} />}</Loaded>
    </Split>
  );
}

function ComparisonBody({ comparison }: { comparison: Comparison }): ReactNode {
  const [tab, setTab] = useState<string>(KINDS.find(([kind]) => comparison[kind].length > 0)?.[0] ?? 'newFailures');
  return (
    <>
      {comparison.caveats.length > 0 && (
        <Box px={24} pb={6}>
          <Notice tone="caution" title="The two pass rates cannot be set side by side">
            {comparison.caveats.join(' ')}
          </Notice>
        </Box>
      )}
      <PageTabs
        value={tab}
        onChange={setTab}
        tabs={KINDS.map(([value, label]) => ({
          value,
          label,
          count: comparison[value].length,
          content: <Changes comparison={comparison} changes={comparison[value]} />,
        }))}
      />
    </>
  );
}

function Outline({ run }: { run: RunSummary }): ReactNode {
  return (
    <>
      <Group justify="space-between">
        <Group gap={8}>
          <Mark look={runLook(run)} />
          {Boolean(run.suite.reductions?.length) && (
            <Badge title={run.suite.reductions?.join('; ')}>Reduced suite</Badge>
          )}
        </Group>
        <span className="aside">{`${percent(run.passRate)} passed · ${duration(run.meanResponseMs)} mean response`}</span>
      </Group>
      <TallyBar tally={run} />
    </>
  );
}

export function CompareScreen({ before, after }: { before?: number; after?: number }): ReactNode {
  const known = useKnownRuns();
  const params = before && after ? { before, after } : undefined;
  const query = useApi('runs.compare', params);
  return (
    <Page
      title="Compare"
      parent={{ screen: 'trends', label: 'Trends' }}
      subtitle="Two runs test by test, on one server or on two."
      isOpenBelow
    >
      <SimpleGrid cols={2} spacing={32} px={24} pb={12}>
        {(['before', 'after'] as const).map((side) => (
          <Stack key={side} gap={8}>
            <RunPicker
              label={side === 'before' ? 'Before' : 'After'}
              runs={known.data ?? []}
              value={{ before, after }[side]}
              onChange={(runId) => navigate('compare', { before, after, [side]: runId })}
            />
            {query.data && <Outline run={query.data[side]} />}
          </Stack>
        ))}
      </SimpleGrid>
      {params ? (
        <Loaded query={query}>{(comparison) => <ComparisonBody comparison={comparison} />}</Loaded>
      ) : (
        <Loaded query={known}>
          {() => (
            <Empty
              icon={IconGitCompare}
              title="Choose two runs"
              description="See new failures, fixes, and tests that were added or removed."
            />
          )}
        </Loaded>
      )}
    </Page>
  );
}
