import { expect, test } from 'vitest';
import { compareRuns } from '../../engine/history/compare.ts';
import { getRun } from '../../engine/history/runs.ts';
import { testHistory, trendOf } from '../../engine/history/trend.ts';
import { recordRun, resultOf } from '../support/recorded-runs.ts';
import { scratchDatabase } from '../support/scratch-database.ts';

const CHANGED_SUITE = { plan: { suite: { name: 'wards', hash: 'c'.repeat(64), source: 'wards' } } };
const idsOf = (changes) => changes.map(({ id }) => id);

test('a partial run, a changed suite and a withdrawn feature never count as progress', () => {
  const database = scratchDatabase();
  recordRun(database, { a: 'fail', b: 'fail' });
  recordRun(database, { a: 'pass' }, { plan: { options: { selection: 'a' } } });
  recordRun(database, { a: 'pass', b: 'fail' });
  recordRun(database, { a: 'pass', b: 'skip' });
  recordRun(database, { a: 'pass' }, CHANGED_SUITE);
  const [{ points }] = trendOf(database).series;
  expect(points.map(({ progress }) => progress)).toEqual([null, null, 0.5, null, null]);
  expect(points.map(({ suiteChanged }) => suiteChanged)).toEqual([false, false, false, false, true]);
});

test('each endpoint is its own series, and a profile narrows the figures', () => {
  const database = scratchDatabase();
  const results = [resultOf('a', 'pass', { profile: 'bed' }), resultOf('b', 'fail', { profile: 'ward' })];
  recordRun(database, results);
  recordRun(database, results, { plan: { endpoint: { url: 'https://other.example' } } });
  expect(trendOf(database).series.map(({ points }) => points[0].passRate)).toEqual([0.5, 0.5]);
  expect(trendOf(database, { profile: 'bed', endpointUrl: 'https://other.example' }).series).toMatchObject([
    { points: [{ passRate: 1 }], heatMap: [] },
  ]);
});

test('the heat map tells a flaky test from one that broke, and shows where a test was absent', () => {
  const database = scratchDatabase();
  recordRun(database, { steady: 'pass', flaky: 'pass', broke: 'pass' });
  const second = recordRun(database, { steady: 'pass', flaky: 'fail', broke: 'fail', late: 'error' });
  recordRun(database, { steady: 'pass', flaky: 'pass', broke: 'fail', late: 'pass' });
  expect(trendOf(database).series[0].heatMap).toMatchObject([
    { id: 'flaky', flaky: true, statuses: ['pass', 'fail', 'pass'] },
    { id: 'broke', flaky: false, firstFailedRun: second },
    { id: 'late', flaky: false, firstFailedRun: null, statuses: [null, 'error', 'pass'] },
  ]);
});

test("a test's history spans rewordings, and names its first and its current failure", () => {
  const database = scratchDatabase();
  const ids = ['fail', 'pass', 'fail', 'fail'].map((status, index) =>
    recordRun(database, [resultOf('a', status, { title: `Wording ${index}` })]),
  );
  expect(testHistory(database, getRun(database, ids[3]), 'a')).toMatchObject({
    firstFailedRun: ids[0],
    failingSinceRun: ids[2],
  });
});

test('a comparison sorts every change, and a failure that is now skipped is no fix', () => {
  const database = scratchDatabase();
  const before = recordRun(database, {
    same: 'pass',
    broke: 'pass',
    fixed: 'fail',
    hidden: 'fail',
    gone: 'pass',
    still: 'fail',
    lost: 'pass',
  });
  const statuses = { broke: 'fail', fixed: 'pass', hidden: 'skip', fresh: 'fail', still: 'fail', lost: 'error' };
  const results = Object.entries(statuses).map(([id, status]) => resultOf(id, status));
  const after = recordRun(database, [...results, resultOf('same', 'pass', { title: 'Reworded' })], CHANGED_SUITE);
  const comparison = compareRuns(database, before, after);
  expect(idsOf(comparison.newFailures)).toEqual(['broke']);
  expect(idsOf(comparison.fixes)).toEqual(['fixed']);
  expect(idsOf(comparison.otherChanges)).toEqual(['hidden', 'lost']);
  expect([idsOf(comparison.added), idsOf(comparison.removed)]).toEqual([['fresh'], ['gone']]);
  expect(comparison).toMatchObject({ unchanged: 2, caveats: ['The suite changed between the runs.'] });
});
