import { randomBytes } from 'node:crypto';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import Sqlite from 'better-sqlite3';
import { expect, test } from 'vitest';
import { Database } from '../../engine/history/database.ts';
import { forgetLeftover } from '../../engine/history/leftovers.ts';
import { MIGRATIONS } from '../../engine/history/migrations.ts';
import { RunRecorder } from '../../engine/history/run-recorder.ts';
import { getRun, listRuns } from '../../engine/history/runs.ts';
import { exchangeOf, NO_GAPS, planOf, recordRun, resultOf } from '../support/recorded-runs.ts';
import { scratchDatabase } from '../support/scratch-database.ts';
import { scratchFolder } from '../support/scratch.ts';

const newFile = () => join(scratchFolder(), 'history.db');

function fileWithRun() {
  const database = new Database(newFile());
  recordRun(database, { a: 'pass' });
  database.close();
  return database.file;
}

function expectRefusedUntouched(file, message) {
  const before = readFileSync(file);
  expect(() => listRuns(scratchDatabase(file))).toThrow(message);
  expect(readFileSync(file).equals(before)).toBe(true);
}

test('a new database is in WAL mode at the newest version', () => {
  const database = scratchDatabase();
  expect(database.pragma('journal_mode')).toBe('wal');
  expect(database.pragma('user_version')).toBe(MIGRATIONS.length);
});

test('a migration keeps the stored runs, and an older workbench then refuses the file', () => {
  const file = fileWithRun();
  const newer = new Database(file, [...MIGRATIONS, 'ALTER TABLE runs ADD COLUMN note TEXT']);
  expect(listRuns(newer)).toHaveLength(1);
  newer.close();
  expectRefusedUntouched(file, /written by a newer FHIR Workbench.*Update/);
});

test('a migration that fails leaves the old version whole', () => {
  const file = fileWithRun();
  expect(() => new Database(file, [...MIGRATIONS, 'DROP TABLE waivers; NOT SQL'])).toThrow(/syntax/);
  expect(scratchDatabase(file).all('SELECT * FROM waivers')).toEqual([]);
});

test('a file that is no database is left alone', () => {
  const file = newFile();
  writeFileSync(file, 'These are my notes. '.repeat(50));
  expectRefusedUntouched(file, /damaged or is not a database.*backup/);
});

test('a damaged database is left alone', () => {
  const file = fileWithRun();
  writeFileSync(file, readFileSync(file).fill(0xab, 4096));
  expectRefusedUntouched(file, /damaged/);
});

test("another program's database is left alone", () => {
  const file = newFile();
  new Sqlite(file).exec('CREATE TABLE recipes (name)').close();
  expectRefusedUntouched(file, /some other program/);
});

test('a full disk is named, and what was stored before stays', () => {
  const database = scratchDatabase();
  const recorder = new RunRecorder(database, { plan: planOf(), gaps: NO_GAPS });
  recorder.addResult(resultOf('a', 'pass'));
  database.pragma(`max_page_count = ${database.pragma('page_count')}`);
  const large = resultOf('b', 'pass', { exchanges: [exchangeOf(randomBytes(100_000).toString('hex'))] });
  expect(() => recorder.addResult(large)).toThrow(/is full.*Free some space/);
  recorder.finish('aborted');
  expect(getRun(database, recorder.id).total).toBe(1);
  expect(database.pragma('integrity_check')).toBe('ok');
});

test('a second connection sees a live run as running', () => {
  const database = scratchDatabase();
  const recorder = new RunRecorder(database, { plan: planOf(), gaps: NO_GAPS });
  const other = scratchDatabase(database.file);
  expect(getRun(other, recorder.id).state).toBe('running');
  recorder.finish('completed');
  expect(getRun(other, recorder.id).state).toBe('completed');
});

test('a history that cannot be written can still be read, and does not stop a clean-up', () => {
  const database = scratchDatabase();
  const recorder = new RunRecorder(database, { plan: planOf(), gaps: NO_GAPS });
  const made = { baseUrl: 'https://server.example/fhir', type: 'Patient', id: '1' };
  recorder.addLeftover(made);
  database.pragma('query_only = ON');
  expect(() => recorder.finish('aborted')).toThrow(/cannot be read or written/);
  forgetLeftover(database, recorder.id, made);
  expect(getRun(database, recorder.id)).toMatchObject({ state: 'interrupted', leftovers: 1 });
});
