import Sqlite from 'better-sqlite3';
import { WorkbenchError } from '../base/workbench-error.ts';
import { explainDatabaseError } from './database-error.ts';
import { MIGRATIONS } from './migrations.ts';

/** "FHWB": tells our file from any other SQLite database. */
const APPLICATION_ID = 0x46485742;

/** An open, migrated history database. Several processes may have it open at once. */
export class Database {
  readonly file: string;
  readonly #sqlite: Sqlite.Database;
  readonly #statements = new Map<string, Sqlite.Statement>();

  constructor(file: string, migrations: readonly string[] = MIGRATIONS) {
    this.file = file;
    this.#sqlite = this.#explaining(() => new Sqlite(file, { timeout: 30_000 }));
    try {
      this.#explaining(() => this.#prepareFile(migrations));
    } catch (error) {
      this.#sqlite.close();
      throw error;
    }
  }

  all<Row>(sql: string, ...values: unknown[]): Row[] {
    return this.#explaining(() => this.#statement(sql).all(...values) as Row[]);
  }

  get<Row>(sql: string, ...values: unknown[]): Row | undefined {
    return this.#explaining(() => this.#statement(sql).get(...values) as Row | undefined);
  }

  /** Gives the id of the row last inserted. */
  run(sql: string, ...values: unknown[]): number {
    return this.#explaining(() => Number(this.#statement(sql).run(...values).lastInsertRowid));
  }

  /** For a change that can wait: false where the file cannot be written, as on a full disk. */
  tryToRun(sql: string, ...values: unknown[]): boolean {
    try {
      this.run(sql, ...values);
      return true;
    } catch (error) {
      if (error instanceof WorkbenchError) return false;
      throw error;
    }
  }

  /** Takes the write lock at once: a transaction that upgrades later fails without waiting when another writes. */
  write<Value>(work: () => Value): Value {
    return this.#explaining(() => this.#sqlite.transaction(work).immediate());
  }

  /** Runs the pragma to its end, and gives its first value. */
  pragma(text: string): unknown {
    return this.#explaining(() => Object.values((this.#sqlite.pragma(text) as object[])[0] ?? {})[0]);
  }

  close(): void {
    this.#sqlite.close();
  }

  #statement(sql: string): Sqlite.Statement {
    const statement = this.#statements.get(sql) ?? this.#sqlite.prepare(sql);
    this.#statements.set(sql, statement);
    return statement;
  }

  #explaining<Value>(work: () => Value): Value {
    try {
      return work();
    } catch (error) {
      throw explainDatabaseError(error, this.file);
    }
  }

  #prepareFile(migrations: readonly string[]): void {
    const version = this.#sqlite.transaction(() => this.#checkedVersion(migrations.length))();
    if (version === 0) this.pragma('auto_vacuum = INCREMENTAL');
    this.#enterWalMode();
    this.pragma('synchronous = NORMAL');
    this.pragma('foreign_keys = ON');
    // Responses may be patient data: a deleted run must not linger in free pages.
    this.pragma('secure_delete = ON');
    if (version === migrations.length) return;
    this.write(() => {
      // Another process may have migrated since the first look.
      for (const migration of migrations.slice(this.#checkedVersion(migrations.length))) this.#sqlite.exec(migration);
      this.pragma(`application_id = ${APPLICATION_ID}`);
      this.pragma(`user_version = ${migrations.length}`);
    });
  }

  /** SQLite does not wait for the lock that this switch needs, and two first launches can meet here. */
  #enterWalMode(attemptsLeft = 100): void {
    try {
      this.#sqlite.pragma('journal_mode = WAL');
    } catch (error) {
      if (attemptsLeft === 0 || !(error instanceof Sqlite.SqliteError) || error.code !== 'SQLITE_BUSY') throw error;
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 50);
      this.#enterWalMode(attemptsLeft - 1);
    }
  }

  #checkedVersion(newest: number): number {
    const isEmpty = this.get('SELECT 1 FROM sqlite_schema LIMIT 1') === undefined;
    if (!isEmpty && this.pragma('application_id') !== APPLICATION_ID) {
      throw new WorkbenchError(
        `${this.file} is a database of some other program. It has been left as it is.`,
        'Move it aside, or set FHIR_WORKBENCH_HOME to another folder.',
      );
    }
    const version = Number(this.pragma('user_version'));
    if (version > newest) {
      throw new WorkbenchError(
        `${this.file} was written by a newer FHIR Workbench (format ${version}; this one reads up to ${newest}). It has been left as it is.`,
        'Update FHIR Workbench, or set FHIR_WORKBENCH_HOME to another folder.',
      );
    }
    return version;
  }
}
