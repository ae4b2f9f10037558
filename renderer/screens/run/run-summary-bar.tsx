import { Button, Group, Stack, Text } from '@mantine/core';
import type { ReactNode } from 'react';
import type { Status } from '../../../engine/results/result.ts';
import type { RunSummary } from '../../../engine/results/run-record.ts';
import { call } from '../../api/call.ts';
import { useAction } from '../../api/hooks.ts';
import { CountToggles } from '../../components/count-toggles.tsx';
import { count, distinct, percent, plural } from '../../components/format.ts';
import { runLook, STATUS_LOOKS, STATUSES } from '../../components/looks.ts';
import { Notice } from '../../components/notice.tsx';
import { notifyDone } from '../../components/notify.tsx';
import { TallyBar } from '../../components/share-bar.tsx';
import { Mark } from '../../components/tone.tsx';

function Leftovers({ run }: { run: RunSummary }): ReactNode {
  const cleanUp = useAction(() => call('runs.cleanup', { runId: run.id }), {
    changes: ['runs'],
    onDone: ({ deleted }) => deleted > 0 && notifyDone(`Deleted ${plural(deleted, 'resource')} from the server`),
  });
  const reasons = distinct(cleanUp.data?.remaining.map(({ reason }) => reason) ?? []);
  return (
    <Notice
      tone="caution"
      title={`This run left ${plural(run.leftovers, 'resource')} on the server`}
      action={
        <Button size="compact-xs" variant="default" loading={cleanUp.isPending} onClick={() => cleanUp.mutate()}>
          Clean up
        </Button>
      }
    >
      {reasons.slice(0, 2).join(' ')}
    </Notice>
  );
}

interface RunSummaryBarProps {
  run: RunSummary;
  statuses: Set<Status>;
  onStatuses(statuses: Set<Status>): void;
}

export function RunSummaryBar({ run, statuses, onStatuses }: RunSummaryBarProps): ReactNode {
  const { reductions = [] } = run.suite;
  const isRunning = run.state === 'running';
  const parts = STATUSES.map((value) => ({ value, look: STATUS_LOOKS[value], amount: run.counts[value] }));
  return (
    <Stack gap={10} px={24} pt={4} pb={6}>
      <Group justify="space-between" gap={8}>
        <Group gap={12}>
          <Text role="status" aria-label="Verdict" size="lg" lh={1}>
            <Mark look={runLook(run)} iconSize={20} />
          </Text>
          <Text c="dimmed">
            {isRunning || run.total < run.plannedTests
              ? `${count(run.total)} of ${plural(run.plannedTests, 'test')}`
              : run.passRate !== null && `${percent(run.passRate)} passed`}
          </Text>
        </Group>
        <CountToggles label="Filter by status" parts={parts} chosen={statuses} onChange={onStatuses} />
      </Group>
      <TallyBar tally={run} whole={run.plannedTests} />
      {!isRunning && run.partial.length > 0 && (
        <Notice tone={run.state === 'aborted' ? 'bad' : 'neutral'}>
          <b>Partial run:</b> {run.partial.join('; ')}. {run.stopReason}
        </Notice>
      )}
      {reductions.length > 0 && (
        <Notice tone="neutral">
          <b>Reduced suite:</b> {reductions.join('; ')}.
        </Notice>
      )}
      {run.guide?.changed && (
        <Notice tone="caution">The guide has changed since the suite was generated from it.</Notice>
      )}
      {!isRunning && run.leftovers > 0 && <Leftovers run={run} />}
    </Stack>
  );
}
