import type { RunSummary, Waiver } from '../results/run-record.ts';
import type { Database } from './database.ts';

export function waiversOf(database: Database, run: RunSummary): Waiver[] {
  return database.all(
    'SELECT test_id AS testId, reason FROM waivers WHERE suite = ? AND endpoint_url = ? ORDER BY test_id',
    [run.suite.name, run.endpoint.url],
  );
}

/** Holds for every run of the same suite and endpoint. An empty reason lifts the waiver. */
export function setWaiver(database: Database, run: RunSummary, { testId, reason }: Waiver): void {
  const key = [run.suite.name, run.endpoint.url, testId];
  if (reason.trim()) database.run('INSERT OR REPLACE INTO waivers VALUES (?, ?, ?, ?)', key, reason.trim());
  else database.run('DELETE FROM waivers WHERE (suite, endpoint_url, test_id) = (?, ?, ?)', key);
}
