import { expect, test } from 'vitest';
import { getResult } from '../../engine/history/results.ts';
import { getRun, listRuns } from '../../engine/history/runs.ts';
import { jsonReport } from '../../engine/reports/json-report.ts';
import { importReports } from '../../engine/reports/report-import.ts';
import { runReport } from '../../engine/reports/run-report.ts';
import { exchangeOf, recordRun, resultOf } from '../support/recorded-runs.ts';
import { scratchDatabase } from '../support/scratch-database.ts';

const failure = resultOf('b', 'fail', { exchanges: [exchangeOf('{}')] });

function shard(index, results, { plan, ...rest } = {}) {
  const database = scratchDatabase();
  const id = recordRun(database, results, { plan: { options: { shard: { index, count: 2 } }, ...plan }, ...rest });
  return { name: `shard-${index}.json`, content: JSON.parse([...jsonReport(runReport(database, id))].join('')) };
}

test('shards import as one full run, with their evidence', () => {
  const database = scratchDatabase();
  const id = importReports(database, [shard(2, [failure]), shard(1, { a: 'pass' })], 'build 7');
  expect(getRun(database, id)).toMatchObject({
    total: 2,
    plannedTests: 2,
    partial: [],
    label: 'build 7',
    options: { imported: true },
  });
  expect(getResult(database, id, 'b')).toEqual(failure);
});

test('a cancelled shard makes the whole run partial', () => {
  const database = scratchDatabase();
  const id = importReports(database, [shard(1, { a: 'pass' }), shard(2, { b: 'pass' }, { state: 'cancelled' })]);
  expect(getRun(database, id)).toMatchObject({ verdict: 'not-shown', partial: ['cancelled'] });
});

test('what does not make one run is refused, and nothing is stored', () => {
  const database = scratchDatabase();
  const first = shard(1, { a: 'pass' });
  const otherSuite = shard(2, { b: 'pass' }, { plan: { suite: { name: 'wards', hash: 'other', source: '' } } });
  expect(() => importReports(database, [first])).toThrow(/has 2 shards/);
  expect(() => importReports(database, [first, first])).toThrow(/number 1, 1/);
  expect(() => importReports(database, [first, otherSuite])).toThrow(/different suites/);
  expect(() => importReports(database, [first, shard(2, { a: 'fail' })])).toThrow(/more than one result/);
  expect(() => importReports(database, [{ name: 'x.json', content: [] }])).toThrow(/x.json is not a JSON report/);
  expect(listRuns(database)).toEqual([]);
});
