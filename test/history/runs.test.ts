import { readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { deflateSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { deleteRuns, expiredRuns } from '../../engine/history/deletion.ts';
import { getResult, resultRows } from '../../engine/history/results.ts';
import { RunRecorder } from '../../engine/history/run-recorder.ts';
import { getRun, listRuns, profileTallies } from '../../engine/history/runs.ts';
import { exchangeOf, NO_GAPS, planOf, recordRun, resultOf } from '../support/recorded-runs.ts';
import { scratchDatabase } from '../support/scratch-database.ts';

test('a result comes back as it was stored', () => {
  const database = scratchDatabase();
  const unanswered = {
    label: 'Read',
    request: { method: 'GET', url: 'x', headers: {} },
    failure: 'reset',
    durationMs: 1,
  };
  const result = resultOf('a', 'fail', {
    profile: 'https://guide.example/bed',
    cause: 'Invalid data is stored',
    expected: '400',
    received: '201',
    change: 'no name',
    differences: [{ path: 'value', sent: '1.50', returned: '1.5' }],
    exchanges: [exchangeOf('{"name":"Åse 🩺"}'), unanswered],
  });
  const id = recordRun(database, [resultOf('z', 'pass'), result]);
  expect(getResult(database, id, 'a')).toEqual(result);
  expect(resultRows(database, id).map((row) => row.id)).toEqual(['z', 'a']);
  expect(resultRows(database, id, 1).map((row) => row.id)).toEqual(['a']);
  expect(getRun(database, id).meanResponseMs).toBe(10);
});

test.each([
  [{ a: 'pass', b: 'warn', c: 'skip' }, {}, 'conforms', 0.5],
  [{ a: 'pass', b: 'fail' }, {}, 'does-not-conform', 0.5],
  [{ a: 'pass', b: 'inconclusive' }, {}, 'not-shown', 0.5],
  [{ a: 'pass', b: 'error' }, {}, 'not-shown', 0.5],
  [{ a: 'skip' }, {}, 'not-shown', null],
  [{ a: 'pass' }, { state: 'cancelled' }, 'not-shown', 1],
  [{ a: 'pass' }, { plan: { plannedTests: 2 } }, 'not-shown', 1],
  [{ a: 'pass' }, { plan: { options: { selection: 'kind rest' } } }, 'not-shown', 1],
  [{ a: 'pass', b: 'skip' }, { plan: { options: { allowWrites: false } } }, 'not-shown', 1],
  [{ a: 'pass' }, { plan: { options: { allowWrites: false } } }, 'conforms', 1],
])('%j with %j has the verdict %s', (statuses, options, verdict, passRate) => {
  const database = scratchDatabase();
  expect(getRun(database, recordRun(database, statuses, options))).toMatchObject({ verdict, passRate });
});

test('each profile has its own verdict', () => {
  const database = scratchDatabase();
  const id = recordRun(database, [
    resultOf('a', 'pass', { profile: 'bed' }),
    resultOf('b', 'fail', { profile: 'ward' }),
  ]);
  expect(profileTallies(database, getRun(database, id))).toMatchObject([
    { profile: 'bed', verdict: 'conforms' },
    { profile: 'ward', verdict: 'does-not-conform' },
  ]);
});

test('a repeated body is stored once, compressed, and outlives the first run that had it', () => {
  const database = scratchDatabase();
  const body = 'the same again '.repeat(1000);
  const [first, second] = [1, 2].map(() =>
    recordRun(database, [resultOf('a', 'pass', { exchanges: [exchangeOf(body)] })]),
  );
  expect(database.get('SELECT total(length(data)) AS size FROM bodies').size).toBeLessThan(200);
  deleteRuns(database, [first]);
  expect(getResult(database, second, 'a').exchanges[0].response.body).toBe(body);
});

test('a deleted run leaves no trace in any file', () => {
  const database = scratchDatabase();
  const body = 'a diagnosis of some patient';
  const id = recordRun(database, [
    resultOf('a', 'fail', { message: 'private message', exchanges: [exchangeOf(body)] }),
  ]);
  const folder = dirname(database.file);
  const traces = () => {
    const bytes = Buffer.concat(readdirSync(folder).map((name) => readFileSync(join(folder, name))));
    return [bytes.includes('private message'), bytes.includes(deflateSync(body))];
  };
  expect(traces()).toEqual([true, true]);
  deleteRuns(database, [id]);
  expect(traces()).toEqual([false, false]);
  expect(listRuns(database)).toEqual([]);
});

test('retention spares labelled runs and those with leftovers', () => {
  const database = scratchDatabase();
  const old = recordRun(database, { a: 'pass' }, { startedAt: '2020-01-01T00:00:00.000Z' });
  recordRun(database, { a: 'pass' }, { label: 'release' });
  const untidy = new RunRecorder(database, { plan: planOf(), gaps: NO_GAPS });
  untidy.addLeftover({ baseUrl: 'https://server.example/fhir', type: 'Patient', id: '1' });
  untidy.finish('completed');
  const recent = recordRun(database, { a: 'pass' });
  recordRun(database, { a: 'pass' });
  recordRun(database, { a: 'pass' }, { plan: { endpoint: { url: 'https://other.example' } } });
  expect(expiredRuns(database, {})).toEqual([]);
  expect(expiredRuns(database, { keepDays: 30 })).toEqual([old]);
  expect(expiredRuns(database, { keepRuns: 1 })).toEqual([old, recent]);
});
