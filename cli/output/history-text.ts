import type { RunSummary } from '../../engine/results/run-record.ts';
import type { Comparison, TestChange, Trend, TrendSeries } from '../../engine/results/trend.ts';
import {
  describeCounts,
  describeProgress,
  describeTime,
  percent,
  trendMarks,
  VERDICT_WORDS,
} from '../../engine/workbench/vocabulary.ts';
import { oneLine, tableLines } from './terminal.ts';

const BAR_WIDTH = 20;
const NO_RUNS = ['No run matches. "fhir-workbench demo" makes some.'];

export function runsLines(runs: RunSummary[]): string[] {
  if (runs.length === 0) return NO_RUNS;
  return tableLines([
    ['Run', 'Started', 'Suite', 'Endpoint', 'Pass rate', 'Verdict', 'Results', 'Notes'],
    ...runs.map((run) => [
      run.id,
      describeTime(run.startedAt),
      run.suite.name,
      run.endpoint.name ?? run.endpoint.url,
      percent(run.passRate),
      VERDICT_WORDS[run.verdict],
      describeCounts(run.counts),
      [
        run.label,
        ...run.partial,
        run.suite.reductions && 'reduced suite',
        run.leftovers > 0 && `${run.leftovers} left on the server`,
      ]
        .filter(Boolean)
        .join('; '),
    ]),
  ]);
}

export function trendLines({ series }: Trend): string[] {
  return series.length === 0 ? NO_RUNS : series.flatMap(seriesLines).slice(1);
}

function seriesLines({ suite, endpoint, points, heatMap }: TrendSeries): string[] {
  const rows = points.map((point) => [
    point.run.id,
    describeTime(point.run.startedAt),
    '█'.repeat(Math.floor((point.passRate ?? 0) * BAR_WIDTH)).padEnd(BAR_WIDTH, '░'),
    percent(point.passRate),
    describeProgress(point.progress),
    point.meanResponseMs === null ? '' : `${point.meanResponseMs} ms`,
    [point.run.label, trendMarks(point)].filter(Boolean).join('; '),
  ]);
  const flaky = heatMap.filter((row) => row.flaky).map(({ id }) => id);
  return [
    '',
    oneLine(`${suite} on ${endpoint.name ?? endpoint.url}`),
    ...tableLines([['Run', 'Started', 'Pass rate', '', 'Change', 'Response', 'Notes'], ...rows]),
    ...(flaky.length > 0
      ? [oneLine(`Flaky: ${flaky.slice(0, 5).join(', ')}${flaky.length > 5 ? ` and ${flaky.length - 5} more` : ''}`)]
      : []),
  ];
}

export function changeLines(heading: string, changes: TestChange[]): string[] {
  const lines = changes.map(
    ({ id, level, before, after }) => `  ${level} ${oneLine(id)}: ${before ?? 'absent'} -> ${after ?? 'absent'}`,
  );
  return [`${heading}: ${changes.length}`, ...lines];
}

export function comparisonLines(comparison: Comparison): string[] {
  return [
    ...runsLines([comparison.before, comparison.after]),
    ...comparison.caveats.map(oneLine),
    '',
    ...changeLines('New failures', comparison.newFailures),
    ...changeLines('Fixes', comparison.fixes),
    ...changeLines('Other changes', comparison.otherChanges),
    ...changeLines('Added tests', comparison.added),
    ...changeLines('Removed tests', comparison.removed),
    `Unchanged: ${comparison.unchanged}`,
  ];
}
