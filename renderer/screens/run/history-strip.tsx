import { Group } from '@mantine/core';
import type { ReactNode } from 'react';
import type { TestHistory } from '../../../engine/results/trend.ts';
import { Section } from '../../components/page.tsx';
import { StatusCell } from '../../components/status-cell.tsx';

const SHOWN_RUNS = 40;

function describe({ firstFailedRun, failingSinceRun }: TestHistory): string {
  if (firstFailedRun === null) return 'It has never failed on this server.';
  const isRelapse = failingSinceRun !== null && failingSinceRun !== firstFailedRun;
  return `It first failed in run ${firstFailedRun}${isRelapse ? `, and has failed again since run ${failingSinceRun}` : ''}.`;
}

export function HistoryStrip({
  history,
  testId,
  runId,
}: {
  history: TestHistory;
  testId: string;
  runId: number;
}): ReactNode {
  if (history.runs.length < 2) return null;
  return (
    <Section order={3} title="Across runs" hint={describe(history)}>
      <Group gap={3}>
        {history.runs.slice(-SHOWN_RUNS).map((run) => (
          <StatusCell
            key={run.runId}
            runId={run.runId}
            testId={testId}
            status={run.status}
            isCurrent={run.runId === runId}
          />
        ))}
      </Group>
    </Section>
  );
}
