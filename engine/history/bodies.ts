import { hash } from 'node:crypto';
import { deflateSync, inflateSync } from 'node:zlib';
import type { Database } from './database.ts';

export function storeBody(database: Database, text: string | undefined): number | null {
  if (text === undefined) return null;
  const digest = hash('sha256', text, 'buffer');
  const known = database.get<{ id: number }>('SELECT id FROM bodies WHERE sha256 = ?', digest);
  return known?.id ?? database.run('INSERT INTO bodies (sha256, data) VALUES (?, ?)', digest, deflateSync(text));
}

export function readBody(database: Database, id: number | null): string | undefined {
  const row = id === null ? undefined : database.get<{ data: Buffer }>('SELECT data FROM bodies WHERE id = ?', id);
  return row && inflateSync(row.data).toString('utf8');
}
