import type { RunSummary } from '../results/run-record.ts';
import { isFailure } from '../results/tally.ts';
import type { RunFilter, TestHistory, Trend, TrendPoint, TrendSeries } from '../results/trend.ts';
import type { Database } from './database.ts';
import { heatMapOf } from './heat-map.ts';
import { listRuns, runConditions, runTally } from './runs.ts';

const DEFAULT_WINDOW = 30;
const MOST_SERIES = 20;

export type TrendFilter = RunFilter & { profile?: string };

/** A series for each suite and endpoint, the most recently run first. `limit` bounds each series. */
export function trendOf(database: Database, filter: TrendFilter = {}): Trend {
  const { where, values } = runConditions(filter);
  const series = database
    .all<{ suite: string; endpointUrl: string }>(
      `SELECT suite, endpoint_url AS endpointUrl FROM runs WHERE ${where} GROUP BY 1, 2 ORDER BY max(id) DESC LIMIT ?`,
      values,
      MOST_SERIES,
    )
    .map((key) => seriesOf(database, { ...filter, ...key }))
    .filter(({ profiles }) => filter.profile === undefined || profiles.includes(filter.profile));
  return { profile: filter.profile ?? null, series };
}

export function testHistory(database: Database, run: RunSummary, testId: string): TestHistory {
  const runs = database.all<TestHistory['runs'][number]>(
    `SELECT runs.id AS runId, started_at AS startedAt, label, status
     FROM tests CROSS JOIN runs CROSS JOIN results ON run_id = runs.id AND test = tests.id
     WHERE test_id = ? AND suite = ? AND endpoint_url = ? ORDER BY runs.id`,
    [testId, run.suite.name, run.endpoint.url],
  );
  const firstFailure = (from: number): number | null =>
    runs.slice(from).find(({ status }) => isFailure(status))?.runId ?? null;
  const lastPass = runs.findLastIndex(({ status }) => status === 'pass');
  return { runs, firstFailedRun: firstFailure(0), failingSinceRun: firstFailure(lastPass + 1) };
}

function seriesOf(database: Database, filter: TrendFilter & { suite: string; endpointUrl: string }): TrendSeries {
  const runs = listRuns(database, { ...filter, limit: filter.limit ?? DEFAULT_WINDOW }).reverse();
  const profiles = database.all<{ profile: string }>(
    "SELECT DISTINCT profile FROM tallies WHERE run_id IN (SELECT value FROM json_each(?)) AND profile <> '' ORDER BY 1",
    JSON.stringify(runs.map(({ id }) => id)),
  );
  return {
    suite: filter.suite,
    endpoint: { url: filter.endpointUrl, name: runs.at(-1)?.endpoint.name },
    points: pointsOf(database, runs, filter.profile),
    profiles: profiles.map(({ profile }) => profile),
    ...heatMapOf(database, runs, filter.profile),
  };
}

function pointsOf(database: Database, runs: RunSummary[], profile: string | undefined): TrendPoint[] {
  let lastFull: TrendPoint | undefined;
  return runs.map((run, index) => {
    const tally = runTally(database, run.id, profile);
    const isFull = run.partial.length === 0;
    // More skips shrink the divisor: a server that withdraws a failing feature has made no progress.
    const base =
      isFull && lastFull?.run.suite.hash === run.suite.hash && tally.counts.skip <= lastFull.counts.skip
        ? lastFull.passRate
        : null;
    const point: TrendPoint = {
      run,
      ...tally,
      suiteChanged: index > 0 && runs[index - 1]?.suite.hash !== run.suite.hash,
      progress: base === null || tally.passRate === null ? null : tally.passRate - base,
    };
    if (isFull) lastFull = point;
    return point;
  });
}
