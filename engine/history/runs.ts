import { WorkbenchError } from '../base/workbench-error.ts';
import { STATUSES } from '../results/result.ts';
import type { ProfileTally, RunPlan, RunState, RunSummary, SuiteGaps, Tally } from '../results/run-record.ts';
import { partialReasons, tallyOf, verdictOf, type RawTally } from '../results/tally.ts';
import type { RunFilter } from '../results/trend.ts';
import { readBody } from './bodies.ts';
import type { Database } from './database.ts';
import { markInterruptedRuns } from './run-lock.ts';

const DEFAULT_LIST_LENGTH = 50;
const SUMS = `${[...STATUSES, 'blocking', 'responses'].map((name) => `total(${name}) AS ${name}`).join(', ')},
  total(response_ms) AS responseMs`;

interface RunRow {
  id: number;
  label: string | null;
  state: RunState;
  stop_reason: string | null;
  started_at: string;
  finished_at: string | null;
  plan: string;
  request: string | null;
  gaps_id: number | null;
}

/** Newest first. */
export function listRuns(database: Database, filter: RunFilter = {}): RunSummary[] {
  const abandoned = markInterruptedRuns(database);
  const { where, values } = runConditions(filter);
  return database
    .all<RunRow>(
      `SELECT * FROM runs WHERE ${where} ORDER BY id DESC LIMIT ?`,
      values,
      filter.limit ?? DEFAULT_LIST_LENGTH,
    )
    .map((row) => summaryOf(database, row, abandoned));
}

export function runConditions(filter: RunFilter): { where: string; values: unknown[] } {
  const conditions = Object.entries({
    'suite = ?': filter.suite,
    'endpoint_url = ?': filter.endpointUrl,
    'label = ?': filter.label,
    'id < ?': filter.before,
  }).filter(([, value]) => value !== undefined);
  return {
    where: conditions.map(([sql]) => sql).join(' AND ') || 'TRUE',
    values: conditions.map(([, value]) => value),
  };
}

export function getRun(database: Database, id: number): RunSummary {
  const abandoned = markInterruptedRuns(database);
  return summaryOf(database, rowOf(database, id), abandoned);
}

export function requestOf(database: Database, id: number): unknown {
  return JSON.parse(rowOf(database, id).request ?? 'null');
}

export function gapsOf(database: Database, id: number): SuiteGaps {
  return JSON.parse(readBody(database, rowOf(database, id).gaps_id) ?? '') as SuiteGaps;
}

export function labelRun(database: Database, id: number, label: string): void {
  database.run('UPDATE runs SET label = ? WHERE id = ?', label.trim() || null, rowOf(database, id).id);
}

export function profileTallies(database: Database, run: RunSummary): ProfileTally[] {
  return database
    .all<RawTally & { profile: string }>(
      `SELECT profile, ${SUMS} FROM tallies WHERE run_id = ? GROUP BY profile`,
      run.id,
    )
    .map((row) => {
      const tally = tallyOf(row);
      return { profile: row.profile || null, ...tally, verdict: verdictOf(tally, run.partial.length > 0) };
    });
}

export function runTally(database: Database, id: number, profile?: string): Tally {
  const sql = `SELECT ${SUMS} FROM tallies WHERE run_id = @id AND (@profile IS NULL OR profile = @profile)`;
  return tallyOf(database.get(sql, { id, profile: profile ?? null }) as RawTally);
}

function rowOf(database: Database, id: number): RunRow {
  const row = database.get<RunRow>('SELECT * FROM runs WHERE id = ?', id);
  if (!row) throw new WorkbenchError(`There is no run ${id} in the history.`, 'List the runs to see which there are.');
  return row;
}

function summaryOf(database: Database, row: RunRow, abandoned: ReadonlySet<number>): RunSummary {
  const state = row.state === 'running' && abandoned.has(row.id) ? 'interrupted' : row.state;
  const plan = JSON.parse(row.plan) as RunPlan;
  const tally = runTally(database, row.id);
  const partial = partialReasons(plan, state, tally);
  return {
    id: row.id,
    label: row.label,
    state,
    stopReason: row.stop_reason,
    startedAt: row.started_at,
    finishedAt: row.finished_at,
    verdict: verdictOf(tally, partial.length > 0),
    partial,
    ...tally,
    ...plan,
    leftovers: database.get<{ n: number }>('SELECT count(*) AS n FROM leftovers WHERE run_id = ?', row.id)?.n ?? 0,
  };
}
