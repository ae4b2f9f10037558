import type { Status } from '../results/result.ts';
import type { RunSummary } from '../results/run-record.ts';
import { isFailure } from '../results/tally.ts';
import type { HeatRow, TrendSeries } from '../results/trend.ts';
import type { Database } from './database.ts';

const MOST_ROWS = 300;

/** Ranks in SQL from the small index of trouble: first the tests whose trouble comes and goes. */
const TROUBLED_TESTS = `
  SELECT test_id AS id, title, profile, max(last_run) AS lastRun, count(*) OVER () AS troubled
  FROM (
    SELECT test, count(*) AS times, max(run_id) AS last_run FROM results INDEXED BY results_in_trouble
    WHERE run_id IN (SELECT value FROM json_each(@runs)) AND status NOT IN ('pass', 'skip') GROUP BY test
  ) JOIN tests ON tests.id = test
  WHERE @profile IS NULL OR profile = @profile
  GROUP BY test_id ORDER BY sum(times) = json_array_length(@runs), lastRun DESC, test_id LIMIT ${MOST_ROWS}`;

const STATUSES_OF_TEST = `
  SELECT run.key AS position, status FROM tests CROSS JOIN json_each(?) AS run
  CROSS JOIN results ON run_id = run.value AND test = tests.id WHERE test_id = ?`;

/** `runs` are of one suite and endpoint, oldest first. */
export function heatMapOf(
  database: Database,
  runs: RunSummary[],
  profile: string | undefined,
): Pick<TrendSeries, 'heatMap' | 'troubledTests'> {
  const runIds = JSON.stringify(runs.map(({ id }) => id));
  const tests = database.all<{ id: string; title: string; profile: string | null; troubled: number }>(TROUBLED_TESTS, {
    runs: runIds,
    profile: profile ?? null,
  });
  const heatMap = tests.map((test): HeatRow => {
    const statuses: (Status | null)[] = runs.map(() => null);
    for (const cell of database.all<{ position: number; status: Status }>(STATUSES_OF_TEST, runIds, test.id)) {
      statuses[cell.position] = cell.status;
    }
    return {
      id: test.id,
      title: test.title,
      ...(test.profile !== null && { profile: test.profile }),
      statuses,
      flaky: isFlaky(statuses, runs),
      firstFailedRun: runs[statuses.findIndex(isFailure)]?.id ?? null,
    };
  });
  return { heatMap: heatMap.sort((a, b) => Number(b.flaky) - Number(a.flaky)), troubledTests: tests[0]?.troubled ?? 0 };
}

function isFlaky(statuses: (Status | null)[], runs: RunSummary[]): boolean {
  let previous: { failed: boolean; suite: string | undefined } | undefined;
  let flips = 0;
  for (const [index, status] of statuses.entries()) {
    if (status !== 'pass' && !isFailure(status)) continue;
    const current = { failed: isFailure(status), suite: runs[index]?.suite.hash };
    if (previous?.suite !== current.suite) flips = 0;
    else if (previous?.failed !== current.failed) flips += 1;
    if (flips === 2) return true;
    previous = current;
  }
  return false;
}
