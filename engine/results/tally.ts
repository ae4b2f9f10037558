import type { Status } from './result.ts';
import type { RunPlan, RunState, StatusCounts, Tally, Verdict } from './run-record.ts';

export interface RawTally extends StatusCounts {
  blocking: number;
  responses: number;
  responseMs: number;
}

export function tallyOf(raw: RawTally): Tally {
  const { pass, fail, warn, skip, inconclusive, error } = raw;
  const applied = pass + fail + warn + inconclusive + error;
  return {
    counts: { pass, fail, warn, skip, inconclusive, error },
    total: applied + skip,
    blocking: raw.blocking,
    passRate: applied === 0 ? null : pass / applied,
    meanResponseMs: raw.responses === 0 ? null : Math.round((10 * raw.responseMs) / raw.responses) / 10,
  };
}

/** The statuses that need the user's attention. */
export const TROUBLE: readonly Status[] = ['fail', 'warn', 'inconclusive', 'error'];

/** The server was seen to do wrong, as opposed to not being seen to do right. */
export function isFailure(status: Status | null): boolean {
  return status === 'fail' || status === 'warn';
}

export function partialReasons(plan: RunPlan, state: RunState, { total, counts }: Tally): string[] {
  const { selection, shard, allowWrites } = plan.options;
  const reasons: string[] = [];
  if (state !== 'completed') reasons.push(state === 'running' ? 'still running' : state);
  if (state !== 'running' && total < plan.plannedTests) reasons.push(`${total} of ${plan.plannedTests} tests ran`);
  if (selection) reasons.push(`only ${selection}`);
  if (shard) reasons.push(`shard ${shard.index} of ${shard.count}`);
  // Where every test passed, none was held back, as with a script that only reads.
  if (!allowWrites && counts.pass < plan.plannedTests) reasons.push('writes not allowed');
  if (plan.guide?.changed) reasons.push('the guide has changed since the suite was generated');
  return reasons;
}

/** `blocking` also counts tests that could not be shown, so that a server never conforms for lack of evidence. */
export function verdictOf(tally: Tally, isPartial: boolean): Verdict {
  if (tally.blocking > 0) return tally.counts.fail > 0 ? 'does-not-conform' : 'not-shown';
  return isPartial || tally.counts.pass === 0 ? 'not-shown' : 'conforms';
}
