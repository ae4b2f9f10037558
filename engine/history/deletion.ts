import type { Database } from './database.ts';
import { markInterruptedRuns } from './run-lock.ts';

export interface Retention {
  /** The newest runs to keep of each suite and endpoint. */
  keepRuns?: number;
  keepDays?: number;
}

/** Leaves no trace of the runs in the database file or its write-ahead log. */
export function deleteRuns(database: Database, runIds: number[]): void {
  if (runIds.length === 0) return;
  for (const id of runIds) database.write(() => deleteRun(database, id));
  database.pragma('incremental_vacuum');
  database.pragma('wal_checkpoint(TRUNCATE)');
}

/** Spares labelled runs, and runs whose record is still needed to clean a server. */
export function expiredRuns(database: Database, { keepRuns, keepDays }: Retention, now = new Date()): number[] {
  if (keepRuns === undefined && keepDays === undefined) return [];
  markInterruptedRuns(database);
  const cutoff = new Date(Math.max(0, now.getTime() - (keepDays ?? Infinity) * 86_400_000)).toISOString();
  return database
    .all<{ id: number }>(
      `SELECT id FROM (
         SELECT id, label, state, started_at, row_number() OVER (PARTITION BY suite, endpoint_url ORDER BY id DESC) AS age
         FROM runs
       ) WHERE (age > ? OR started_at < ?) AND label IS NULL AND state <> 'running'
         AND id NOT IN (SELECT run_id FROM leftovers) ORDER BY id`,
      [keepRuns ?? Number.MAX_SAFE_INTEGER, cutoff],
    )
    .map(({ id }) => id);
}

function deleteRun(database: Database, id: number): void {
  const bodies = database.all<{ body: number | null }>(
    `SELECT request_body AS body FROM exchanges WHERE run_id = @id
     UNION SELECT response_body FROM exchanges WHERE run_id = @id UNION SELECT gaps_id FROM runs WHERE id = @id`,
    { id },
  );
  database.run('DELETE FROM runs WHERE id = ?', id);
  for (const { body } of bodies) {
    database.run(
      `DELETE FROM bodies WHERE id = @body AND NOT EXISTS (SELECT 1 FROM exchanges WHERE request_body = @body)
       AND NOT EXISTS (SELECT 1 FROM exchanges WHERE response_body = @body)
       AND NOT EXISTS (SELECT 1 FROM runs WHERE gaps_id = @body)`,
      { body },
    );
  }
}
