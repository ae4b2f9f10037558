import type { CreatedResource, TestResult } from '../results/result.ts';
import type { RunPlan, RunState, SuiteGaps } from '../results/run-record.ts';
import { storeBody } from './bodies.ts';
import type { Database } from './database.ts';
import { writeResult } from './result-writer.ts';
import { lockRun } from './run-lock.ts';

export interface NewRun {
  plan: RunPlan;
  gaps: SuiteGaps;
  label?: string;
  /** What it takes to repeat the run or clean up after it. It must hold no secret. */
  request?: unknown;
  startedAt?: string;
}

/** Stores one run as it goes, so that a killed process loses nothing that it had reported. */
export class RunRecorder {
  readonly id: number;
  readonly #database: Database;
  #releaseLock: (() => void) | undefined;
  #stored = 0;

  constructor(database: Database, { plan, gaps, label, request, startedAt }: NewRun) {
    this.#database = database;
    this.id = database.write(() => {
      const id = database.run(
        `INSERT INTO runs (suite, endpoint_url, label, state, started_at, plan, request, gaps_id)
         VALUES (?, ?, ?, 'running', ?, ?, ?, ?)`,
        [plan.suite.name, plan.endpoint.url, label?.trim() || null, startedAt ?? new Date().toISOString()],
        [JSON.stringify(plan), request === undefined ? null : JSON.stringify(request)],
        storeBody(database, JSON.stringify(gaps)),
      );
      // Locked before the row can be seen, or another process could take the run for interrupted.
      this.#releaseLock = lockRun(database, id);
      return id;
    });
  }

  addResult(result: TestResult): void {
    this.#database.write(() => writeResult(this.#database, this.id, this.#stored, result));
    this.#stored += 1;
  }

  addLeftover({ baseUrl, type, id }: CreatedResource): void {
    this.#database.run('INSERT OR IGNORE INTO leftovers VALUES (NULL, ?, ?, ?, ?)', this.id, baseUrl, type, id);
  }

  finish(state: RunState, stopReason?: string | null, finishedAt: string | null = new Date().toISOString()): void {
    try {
      this.#database.run(
        'UPDATE runs SET state = ?, stop_reason = ?, finished_at = ? WHERE id = ?',
        [state, stopReason ?? null, finishedAt],
        this.id,
      );
    } finally {
      this.#releaseLock?.();
    }
  }
}
