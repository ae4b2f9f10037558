import { WorkbenchError } from '../base/workbench-error.ts';
import type { Exchange, TestResult } from '../results/result.ts';
import type { ResultRow } from '../results/run-record.ts';
import { readBody } from './bodies.ts';
import type { Database } from './database.ts';

const RESULTS = 'results JOIN tests ON tests.id = results.test';
const ROW_COLUMNS = 'test_id AS id, title, kind, level, status, message, profile, cause, duration_ms AS durationMs';

type StoredRow = Omit<ResultRow, 'profile' | 'cause'> & { profile: string | null; cause: string | null };
type StoredResult = StoredRow & { test: number; source: string; detail: string | null };

interface StoredExchange {
  label: string;
  method: string;
  url: string;
  request_headers: string;
  request_body: number | null;
  status: number | null;
  response_headers: string | null;
  response_body: number | null;
  failure: string | null;
  duration_ms: number;
}

/** In the order they came. */
export function resultRows(database: Database, runId: number, offset = 0): ResultRow[] {
  const sql = `SELECT ${ROW_COLUMNS} FROM ${RESULTS} WHERE run_id = ? AND position >= ? ORDER BY position`;
  return database.all<StoredRow>(sql, runId, offset).map(withoutNulls);
}

export function getResult(database: Database, runId: number, testId: string): TestResult {
  const stored = database.get<StoredResult>(
    `SELECT ${ROW_COLUMNS}, test, source, detail FROM tests CROSS JOIN results ON results.test = tests.id
     WHERE run_id = ? AND test_id = ?`,
    [runId, testId],
  );
  if (!stored) {
    throw new WorkbenchError(
      `Run ${runId} has no result for the test "${testId}".`,
      "Look the id up in the run's results.",
    );
  }
  return expand(database, runId, stored);
}

/** By test id, so that reports of two runs can be diffed. One at a time, as the evidence of a run can outgrow memory. */
export function* eachResult(database: Database, runId: number): Generator<TestResult> {
  const order = database.all<{ test: number }>(`SELECT test FROM ${RESULTS} WHERE run_id = ? ORDER BY test_id`, runId);
  for (const { test } of order) {
    const sql = `SELECT ${ROW_COLUMNS}, test, source, detail FROM ${RESULTS} WHERE run_id = ? AND test = ?`;
    const stored = database.get<StoredResult>(sql, runId, test);
    if (stored) yield expand(database, runId, stored);
  }
}

function withoutNulls({ profile, cause, ...row }: StoredRow): ResultRow {
  return { ...row, ...(profile !== null && { profile }), ...(cause !== null && { cause }) };
}

function expand(database: Database, runId: number, { test, source, detail, ...row }: StoredResult): TestResult {
  return {
    ...withoutNulls(row),
    source: JSON.parse(source) as TestResult['source'],
    ...(JSON.parse(detail ?? '{}') as Partial<TestResult>),
    exchanges: database
      .all<StoredExchange>('SELECT * FROM exchanges WHERE run_id = ? AND test = ? ORDER BY position', runId, test)
      .map((stored) => exchangeOf(database, stored)),
  };
}

function exchangeOf(database: Database, stored: StoredExchange): Exchange {
  const { label, method, url, status, failure } = stored;
  const message = (headers: string | null, bodyId: number | null): Omit<Exchange['request'], 'method' | 'url'> => ({
    headers: JSON.parse(headers ?? '{}') as Record<string, string>,
    ...(bodyId !== null && { body: readBody(database, bodyId) }),
  });
  return {
    label,
    request: { method, url, ...message(stored.request_headers, stored.request_body) },
    ...(status !== null && { response: { status, ...message(stored.response_headers, stored.response_body) } }),
    ...(failure !== null && { failure }),
    durationMs: stored.duration_ms,
  };
}
