import { Anchor, Badge, Group, Stack } from '@mantine/core';
import type { ReactNode } from 'react';
import type { RunSummary } from '../../../engine/results/run-record.ts';
import { DataTable, type Column } from '../../components/data-table.tsx';
import { count, moment, percent, plural, targetName } from '../../components/format.ts';
import { runLook } from '../../components/looks.ts';
import { Lines } from '../../components/row-parts.tsx';
import { TallyBar } from '../../components/share-bar.tsx';
import { Mark } from '../../components/tone.tsx';
import { hrefOf } from '../../shell/route.ts';

const runHref = ({ id }: RunSummary): string => hrefOf('runs', { id });

function remarks({ state, partial, leftovers, suite: { reductions = [] } }: RunSummary): string {
  if (state === 'running') return '';
  return [
    partial.length > 0 && `Partial: ${partial.join('; ')}`,
    reductions.length > 0 && `Reduced suite: ${reductions.join('; ')}`,
    leftovers > 0 && `${count(leftovers)} left on the server`,
  ]
    .filter(Boolean)
    .join(' · ');
}

const COLUMNS: Column<RunSummary>[] = [
  {
    title: 'Run',
    width: 220,
    cell: (run) => (
      <Lines
        first={
          <Group gap={8} wrap="nowrap">
            <Anchor href={runHref(run)} fw={550} flex="none">
              Run {run.id}
            </Anchor>
            {run.label && <Badge maw={140}>{run.label}</Badge>}
          </Group>
        }
        second={moment(run.startedAt)}
      />
    ),
  },
  { title: 'Suite and endpoint', cell: (run) => <Lines first={run.suite.name} second={targetName(run)} /> },
  {
    title: 'Verdict',
    width: '28%',
    cell: (run) => <Lines first={<Mark look={runLook(run)} />} second={remarks(run)} />,
  },
  {
    title: 'Pass rate',
    width: 180,
    cell: (run) => (
      <Stack gap={4}>
        <Group justify="space-between" gap={4}>
          {percent(run.passRate)}{' '}
          <span className="aside">
            {run.total < run.plannedTests
              ? `${count(run.total)} of ${count(run.plannedTests)}`
              : plural(run.total, 'test')}
          </span>
        </Group>
        <TallyBar tally={run} whole={run.plannedTests} />
      </Stack>
    ),
  },
];

export function RunTable({ runs, lastColumn }: { runs: RunSummary[]; lastColumn?: Column<RunSummary> }): ReactNode {
  return (
    <DataTable label="Runs" rows={runs} columns={lastColumn ? [...COLUMNS, lastColumn] : COLUMNS} hrefOf={runHref} />
  );
}
