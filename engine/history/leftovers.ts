import type { CreatedResource } from '../results/result.ts';
import type { Database } from './database.ts';

/** In the order they were made. */
export function leftoversOf(database: Database, runId: number): CreatedResource[] {
  return database.all(
    'SELECT base_url AS baseUrl, type, resource_id AS id FROM leftovers WHERE run_id = ? ORDER BY leftovers.id',
    runId,
  );
}

/** A full disk must not stop the cleaning of a server. A row that stays only has its resource deleted twice. */
export function forgetLeftover(database: Database, runId: number, { baseUrl, type, id }: CreatedResource): void {
  const sql = 'DELETE FROM leftovers WHERE (run_id, base_url, type, resource_id) = (?, ?, ?, ?)';
  database.tryToRun(sql, runId, baseUrl, type, id);
}

export function runsWithLeftovers(database: Database, baseUrl?: string): number[] {
  return database
    .all<{ id: number }>(
      'SELECT DISTINCT run_id AS id FROM leftovers WHERE base_url = coalesce(?, base_url) ORDER BY 1',
      baseUrl ?? null,
    )
    .map(({ id }) => id);
}
