import { setMaxListeners } from 'node:events';
import { setImmediate as nextTurn } from 'node:timers/promises';
import type { FhirClient } from '../client/fhir-client.ts';
import type { TestResult } from '../results/result.ts';
import { cleanUp } from './clean-up.ts';
import { inParallel } from './in-parallel.ts';
import { Ledger, type LedgerHooks, type Leftover } from './writes/ledger.ts';

export interface RunHooks extends LedgerHooks {
  /** Ends the run at once. What it created is still deleted. */
  signal?: AbortSignal;
  /** Called as each test ends, so not in the suite's order. The runner keeps no results. */
  onResult: (result: TestResult) => void;
  /** Called when the tests are over, with the number of resources to delete. */
  onCleaningUp?: (count: number) => void;
}

export interface RunEnding {
  ended: 'completed' | 'cancelled' | 'server-down';
  /** For `server-down`, what happened and what to do. */
  reason?: string;
  remaining: Leftover[];
}

/** Tests that must run one after another. It reports each result, and throws only if the whole run must end. */
export type Job = (report: (result: TestResult) => void) => Promise<void>;

export interface RunPlan extends RunHooks {
  clients: readonly FhirClient[];
  /** How many jobs may be under way at once. */
  parallelism: number;
  jobs: (ledger: Ledger, signal: AbortSignal) => Iterable<Job>;
}

/** Results quote responses, which may echo a credential or hold data that the endpoint says not to keep. */
function safeToStore(result: TestResult, clients: readonly FhirClient[]): TestResult {
  const redact = (text: string): string => clients.reduce((masked, client) => client.redact(masked), text);
  const keepsBodies = clients.every(({ settings }) => settings.keepBodies !== false);
  const safe = { ...result };
  for (const key of ['message', 'cause', 'expected', 'received'] as const) {
    const text = result[key];
    if (text !== undefined) safe[key] = redact(text);
  }
  if (!result.differences) return safe;
  const differences = result.differences.map(({ path, sent, returned }) =>
    keepsBodies ? { path, sent: sent && redact(sent), returned: returned && redact(returned) } : { path },
  );
  return { ...safe, differences };
}

/** The loop that every kind of run shares: bounded work, cancelling, an early end for a dead server, and clean-up. */
export async function runJobs(plan: RunPlan): Promise<RunEnding> {
  const { clients } = plan;
  const ledger = new Ledger(plan);
  const signal = AbortSignal.any(plan.signal ? [plan.signal] : []);
  setMaxListeners(0, signal);
  const halted = (): FhirClient['halted'] => clients.find((client) => client.halted)?.halted;
  // A test that a cancel cut short has no verdict.
  const report = (result: TestResult): void =>
    signal.aborted ? undefined : plan.onResult(safeToStore(result, clients));
  const run = async (job: Job): Promise<void> => {
    await job(report);
    // Tests that send nothing would otherwise keep a cancel from being noticed.
    await nextTurn();
  };

  const ending: RunEnding = { ended: 'completed', remaining: [] };
  try {
    await inParallel(plan.jobs(ledger, signal), plan.parallelism, run, () => signal.aborted || halted() !== undefined);
  } catch (error) {
    if (!signal.aborted) throw error;
  } finally {
    const failure = halted();
    if (signal.aborted) ending.ended = 'cancelled';
    else if (failure) Object.assign(ending, { ended: 'server-down', reason: `${failure.problem} ${failure.remedy}` });
    plan.onCleaningUp?.(ledger.present().length);
    for (const [baseUrl, created] of Map.groupBy(ledger.present(), (resource) => resource.baseUrl)) {
      const client = clients.find((each) => each.baseUrl === baseUrl);
      const remaining = client && (await cleanUp(client, created, { onDeleted: (gone) => ledger.deleted(gone) }));
      ending.remaining = ending.remaining.concat(remaining ?? []);
    }
  }
  return { ...ending, remaining: [...ending.remaining, ...ledger.doubtful] };
}
