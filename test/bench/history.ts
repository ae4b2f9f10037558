import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { compareRuns } from '../../engine/history/compare.ts';
import { Database } from '../../engine/history/database.ts';
import { listRuns } from '../../engine/history/runs.ts';
import { trendOf } from '../../engine/history/trend.ts';
import { recordRun, resultOf } from '../support/recorded-runs.ts';
import { medianMs } from './timing.ts';

const TESTS = 2000;

/** One test in ten always fails, and one in a hundred of the others fails in each run. */
function grow(database, from, to) {
  for (let run = from; run < to; run += 1) {
    const results = Array.from({ length: TESTS }, (_, index) =>
      resultOf(
        `rule/profile-${index % 50}/case-${index}`,
        index % 10 === 0 || (index + run) % 100 === 1 ? 'fail' : 'pass',
        {
          profile: `https://guide.example/profile-${index % 50}`,
        },
      ),
    );
    recordRun(database, results);
  }
}

function timeQueries(database, newest) {
  return {
    'Trend of 30 runs': medianMs(15, () => trendOf(database)),
    'Compare two runs': medianMs(15, () => compareRuns(database, newest - 1, newest)),
    'List 50 runs': medianMs(15, () => listRuns(database)),
  };
}

export async function measure() {
  const folder = mkdtempSync(join(tmpdir(), 'fhir-workbench-bench-'));
  const database = new Database(join(folder, 'history.db'));
  try {
    grow(database, 0, 100);
    const small = timeQueries(database, 100);
    grow(database, 100, 1000);
    return Object.entries(timeQueries(database, 1000)).map(([name, ms]) => ({
      name: `${name}, at 2 million results`,
      measured: `${ms.toFixed(1)} ms`,
      baseline: `${small[name].toFixed(1)} ms at 200,000`,
      target: 'at most twice, and under 200 ms',
      met: ms <= 2 * small[name] && ms < 200,
    }));
  } finally {
    database.close();
    rmSync(folder, { recursive: true });
  }
}
