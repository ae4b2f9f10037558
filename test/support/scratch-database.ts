import { join } from 'node:path';
import { onTestFinished } from 'vitest';
import { Database } from '../../engine/history/database.ts';
import { scratchFolder } from './scratch.ts';

export function scratchDatabase(file = join(scratchFolder(), 'history.db')) {
  const database = new Database(file);
  onTestFinished(() => database.close());
  return database;
}
