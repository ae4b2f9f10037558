import { rmSync } from 'node:fs';
import Sqlite from 'better-sqlite3';
import { codeOf } from '../base/workbench-error.ts';
import { explainDatabaseError } from './database-error.ts';
import type { Database } from './database.ts';

/**
 * Takes a file lock that the system drops when the process dies, however it dies. That tells a live run from an
 * interrupted one without trusting process ids, which get reused. Gives the release, or undefined if it is held.
 */
export function lockRun(database: Database, runId: number): (() => void) | undefined {
  const file = `${database.file}-run-${runId}.lock`;
  let lock: Sqlite.Database | undefined;
  try {
    lock = new Sqlite(file, { timeout: 0 });
    lock.pragma('journal_mode = MEMORY');
    lock.exec('BEGIN EXCLUSIVE');
  } catch (error) {
    lock?.close();
    if (codeOf(error) === 'SQLITE_BUSY') return undefined;
    throw explainDatabaseError(error, file);
  }
  const held = lock;
  return () => {
    held.close();
    rmSync(file, { force: true });
  };
}

/** Gives the runs whose process has gone. On a full disk their rows still say that they are running. */
export function markInterruptedRuns(database: Database): ReadonlySet<number> {
  const abandoned = new Set<number>();
  for (const { id } of database.all<{ id: number }>("SELECT id FROM runs WHERE state = 'running'")) {
    const release = lockRun(database, id);
    if (!release) continue;
    try {
      database.tryToRun("UPDATE runs SET state = 'interrupted' WHERE id = ? AND state = 'running'", id);
      abandoned.add(id);
    } finally {
      release();
    }
  }
  return abandoned;
}
