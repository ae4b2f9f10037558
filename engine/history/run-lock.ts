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

export function markInterruptedRuns(database: Database): void {
  for (const { id } of database.all<{ id: number }>("SELECT id FROM runs WHERE state = 'running'")) {
    const release = lockRun(database, id);
    if (!release) continue;
    try {
      database.run("UPDATE runs SET state = 'interrupted' WHERE id = ? AND state = 'running'", id);
    } finally {
      release();
    }
  }
}
