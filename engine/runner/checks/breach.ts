import { isObject, stringOf } from '../../fhir/json-value.ts';
import type { Difference, Level } from '../../results/result.ts';
import type { Statuses } from '../../suites/expectation-schema.ts';
import { errorsIn, isAmong, type Answer } from '../answer.ts';
import type { RunContext } from '../run-context.ts';
import { TestEnded } from '../test-ended.ts';

/** One way in which a server did not do what a step expects. */
export interface Breach {
  expected: string;
  received: string;
  /** What it shows, as a clause with no ids or values in it. */
  cause: string;
  /** The same with the particulars, where there are any. */
  detail?: string;
  /** Weaker than the test's. */
  level?: Level;
  differences?: Difference[];
  /** Later steps would only repeat it. */
  endsTest?: boolean;
  /** A search lacks something, as it would if the server had not yet indexed it. */
  isAbsence?: boolean;
}

export interface StepOutcome {
  breaches: Breach[];
  /** What was seen, for the message of a pass. */
  seen?: string;
  /** What could not be checked. */
  unchecked?: string[];
  /** The later steps do not apply. */
  isLast?: boolean;
}

const LONGEST_QUOTE = 200;

export function shorten(text: string): string {
  const line = text
    .slice(0, 4 * LONGEST_QUOTE)
    .replaceAll(/\s+/g, ' ')
    .trim();
  return line.length > LONGEST_QUOTE ? `${line.slice(0, LONGEST_QUOTE).toWellFormed()}…` : line;
}

export function listed(items: readonly (string | number)[], conjunction = 'and', most = 5): string {
  if (items.length > most) return `${items.slice(0, most).join(', ')} ${conjunction} ${items.length - most} more`;
  return items.length > 1 ? `${items.slice(0, -1).join(', ')} ${conjunction} ${items.at(-1)}` : items.join('');
}

export function describeBody({ resource, unreadable, headers }: Answer): string {
  if (resource) return `${/^[AEIO]/.test(resource.resourceType) ? 'an' : 'a'} ${shorten(resource.resourceType)}`;
  return unreadable ? `a body that is not FHIR (${shorten(headers['content-type'] ?? 'no Content-Type')})` : 'no body';
}

/** The status, with the first error that the server gave for it. */
export function describeStatus(answer: Answer, run: Pick<RunContext, 'mayQuote' | 'gateway'>): string {
  const [issue] = run.mayQuote ? errorsIn(answer.resource) : [];
  const text = (isObject(issue?.details) ? stringOf(issue.details.text) : undefined) ?? stringOf(issue?.diagnostics);
  const status = answer.status === 0 ? 'no status' : String(answer.status);
  // Masked first: a secret that has been cut short would not be recognised.
  return text ? `${status} ("${shorten(run.gateway.client.redact(text))}")` : status;
}

/** Ends the test on a status that speaks of the credentials or the network rather than of the request. */
export function endIfNotJudged(answer: Answer, run: RunContext, expected?: Statuses): void {
  const { status } = answer;
  if (expected?.includes(status)) return;
  const got = describeStatus(answer, run);
  if (status === 401 || status === 403) {
    const message = `The server answered ${got}, so the request was not judged. Give the endpoint credentials that allow it.`;
    throw new TestEnded('inconclusive', `The credentials do not allow the request (${status})`, message);
  }
  if (isAmong(status, [407, 408, 429, 502, 503, 504])) {
    const message = `The server, or something on the way to it, answered ${got}, so the request was not judged. Run the test again.`;
    throw new TestEnded('error', `The server was not available (${status})`, message);
  }
}

/** How a server refuses data that it finds invalid, or whose identifier it already holds. */
export const REFUSED_OR_TAKEN = [400, 409, 412, 422];

/** Ends the test if the server refused data that had to be guessed. */
export function endIfGuessed(received: string, assumes: readonly string[]): void {
  if (assumes.length === 0) return;
  throw new TestEnded(
    'inconclusive',
    'The server refused data that had to be guessed',
    `The server answered ${received}, but the data is partly a guess: ${assumes.join('; ').replace(/\.$/, '')}.`,
  );
}
