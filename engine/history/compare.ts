import type { Status } from '../results/result.ts';
import type { RunSummary } from '../results/run-record.ts';
import { isFailure } from '../results/tally.ts';
import type { Comparison, TestChange } from '../results/trend.ts';
import { suiteCaveats } from '../results/wording.ts';
import type { Database } from './database.ts';
import { getRun } from './runs.ts';

/** The results of one run whose test, in that wording, did not end the same way in the other. */
const UNMATCHED = `
  SELECT test_id AS id, title, level, status, message FROM results AS own JOIN tests ON tests.id = own.test
  WHERE run_id = ? AND NOT EXISTS (SELECT 1 FROM results WHERE run_id = ? AND test = own.test AND status = own.status)
  ORDER BY test_id`;

type Outcome = Pick<TestChange, 'id' | 'title' | 'level' | 'message'> & { status: Status };
type Category = 'newFailures' | 'fixes' | 'otherChanges' | 'added' | 'removed';

export function compareRuns(database: Database, beforeId: number, afterId: number): Comparison {
  const [before, after] = [getRun(database, beforeId), getRun(database, afterId)];
  const changes: Record<Category, TestChange[]> = {
    newFailures: [],
    fixes: [],
    otherChanges: [],
    added: [],
    removed: [],
  };
  const earlier = new Map(database.all<Outcome>(UNMATCHED, beforeId, afterId).map((outcome) => [outcome.id, outcome]));
  let changed = 0;
  for (const { status, ...test } of database.all<Outcome>(UNMATCHED, afterId, beforeId)) {
    const was = earlier.get(test.id)?.status ?? null;
    earlier.delete(test.id);
    if (was === status) continue;
    changes[categoryOf(was, status)].push({ ...test, before: was, after: status });
    changed += 1;
  }
  for (const { status, ...test } of earlier.values()) changes.removed.push({ ...test, before: status, after: null });
  return { before, after, caveats: caveatsOf(before, after), ...changes, unchanged: after.total - changed };
}

function categoryOf(before: Status | null, after: Status): Category {
  if (before === null) return 'added';
  if (isFailure(after) && before !== 'fail') return 'newFailures';
  return isFailure(before) && after === 'pass' ? 'fixes' : 'otherChanges';
}

function caveatsOf(before: RunSummary, after: RunSummary): string[] {
  const partial = [before, after]
    .filter((run) => run.partial.length > 0)
    .map((run) => `Run ${run.id} is partial: ${run.partial.join('; ')}.`);
  return [...partial, ...suiteCaveats(before.suite, after.suite)];
}
