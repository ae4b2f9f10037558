import { hash } from 'node:crypto';
import { blocksConformance, STATUSES, type Exchange, type TestResult } from '../results/result.ts';
import { storeBody } from './bodies.ts';
import type { Database } from './database.ts';

const TALLY_COLUMNS = [...STATUSES, 'blocking', 'responses', 'response_ms'];
const ADD_TO_TALLY = `
  INSERT INTO tallies (run_id, profile, ${TALLY_COLUMNS.join(', ')}) VALUES (?, ?, ${TALLY_COLUMNS.map(() => '?').join(', ')})
  ON CONFLICT DO UPDATE SET ${TALLY_COLUMNS.map((column) => `${column} = ${column} + excluded.${column}`).join(', ')}`;

/** Call inside a transaction. `position` is the result's place in the order of arrival. */
export function writeResult(database: Database, runId: number, position: number, result: TestResult): void {
  const test = storeTest(database, result);
  const { status, message, cause, durationMs, expected, received, change, differences } = result;
  const detail = JSON.stringify({ expected, received, change, differences });
  database.run(
    'INSERT INTO results VALUES (?, ?, ?, ?, ?, ?, ?, ?)',
    [runId, test, position, status, message, cause ?? null, durationMs],
    detail === '{}' ? null : detail,
  );
  result.exchanges.forEach((exchange, index) => writeExchange(database, [runId, test, index], exchange));
  const answered = result.exchanges.filter(({ response }) => response);
  database.run(
    ADD_TO_TALLY,
    [runId, result.profile ?? ''],
    STATUSES.map((each) => Number(each === status)),
    [Number(blocksConformance(result)), answered.length, answered.reduce((sum, each) => sum + each.durationMs, 0)],
  );
}

function storeTest(database: Database, { id, title, kind, level, profile, source }: TestResult): number {
  const columns = [id, title, kind, level, profile ?? null, JSON.stringify(source)];
  const digest = hash('sha256', JSON.stringify(columns), 'buffer');
  const known = database.get<{ id: number }>('SELECT id FROM tests WHERE digest = ?', digest);
  return known?.id ?? database.run('INSERT INTO tests VALUES (NULL, ?, ?, ?, ?, ?, ?, ?)', digest, columns);
}

function writeExchange(database: Database, key: number[], exchange: Exchange): void {
  const { label, request, response, failure, durationMs } = exchange;
  database.run(
    'INSERT INTO exchanges VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?)',
    key,
    [label, request.method, request.url, JSON.stringify(request.headers), storeBody(database, request.body)],
    response
      ? [response.status, JSON.stringify(response.headers), storeBody(database, response.body)]
      : [null, null, null],
    [failure ?? null, durationMs],
  );
}
