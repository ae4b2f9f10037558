import type { Status, TestResult } from '../../results/result.ts';
import type { TestEnded } from '../test-ended.ts';

export type Outcome = Pick<TestResult, 'status' | 'message' | 'cause' | 'expected' | 'received'>;

/** What was seen of the server outweighs what could not be seen, except that a warning leaves the rest unshown. */
const GRAVITY: readonly Status[] = ['fail', 'error', 'skip', 'inconclusive', 'warn', 'pass'];
const SHOWN_PROBLEMS = 5;

export function outcomeOfEnding({ status, message, summary }: TestEnded): Outcome {
  return { status, message, cause: summary };
}

/** One verdict for a test, led by its gravest problem and naming the others. */
export function combine(problems: readonly Outcome[]): Outcome | undefined {
  const sorted = problems.toSorted((a, b) => GRAVITY.indexOf(a.status) - GRAVITY.indexOf(b.status));
  const messages = [...new Set(sorted.map(({ message }) => message))];
  const more = messages.length > SHOWN_PROBLEMS ? [`And ${messages.length - SHOWN_PROBLEMS} more.`] : [];
  return sorted[0] && { ...sorted[0], message: [...messages.slice(0, SHOWN_PROBLEMS), ...more].join('\n') };
}

/** A test that finds data missing is no fault of the server's if the write that was to put it there was never made. */
export function withoutData(outcome: Outcome, unwritten: Outcome | undefined): Outcome {
  if (!unwritten || (outcome.status !== 'fail' && outcome.status !== 'inconclusive')) return outcome;
  return {
    status: unwritten.status === 'skip' ? 'skip' : 'inconclusive',
    cause: unwritten.cause,
    message: `${outcome.message}\nIt may depend on an earlier write that was not made. ${unwritten.message}`,
  };
}
