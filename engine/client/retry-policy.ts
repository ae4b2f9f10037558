import { LIMITS } from '../base/limits.ts';
import type { FailureKind, FhirResponse } from './messages.ts';
import { RequestError } from './request-error.ts';

const RETRIES = 2;
const THROTTLED_RETRIES = 8;
const FIRST_DELAY_MS = 200;
const LONGEST_DELAY_MS = 15_000;

/** What a gateway answers for a server that is not there. */
export function isUnavailable(status: number): boolean {
  return status === 502 || status === 503 || status === 504;
}

export function backoff(retries: number): number {
  return Math.min(FIRST_DELAY_MS * 2 ** retries, LONGEST_DELAY_MS);
}

function retryAfter({ headers }: FhirResponse): number | undefined {
  const value = headers['retry-after']?.trim() ?? '';
  if (/^\d+(\.\d+)?$/.test(value)) return Number(value) * 1000;
  // Against the server's own clock, which may differ from ours.
  const wait = Date.parse(value) - (Date.parse(headers.date ?? '') || Date.now());
  return Number.isNaN(wait) ? undefined : Math.max(0, wait);
}

/** Whether to send again after a failure. A request that never left can always be repeated. */
export function shouldRetry(kind: FailureKind, repeatable: boolean, retries: number): boolean {
  return retries < RETRIES && (kind === 'tcp' || (kind === 'reset' && repeatable));
}

/** How long to wait before sending again, or undefined if this answer stands. Throws if the server never relents. */
export function delayAfter(response: FhirResponse, repeatable: boolean, retries: number): number | undefined {
  const throttled = response.status === 429;
  if (!throttled && !(isUnavailable(response.status) && repeatable)) return undefined;
  const asked = retryAfter(response);
  if (!throttled && asked === undefined) return retries < RETRIES ? backoff(retries) : undefined;
  const remedy = "Lower the endpoint's rate limit or concurrency, or try again later.";
  if (asked !== undefined && asked > LIMITS.retryAfterSeconds * 1000) {
    const problem = `The server answered ${response.status} and asks for a wait of ${Math.round(asked / 1000)} s; the longest that a run waits is ${LIMITS.retryAfterSeconds} s.`;
    throw new RequestError('throttled', problem, remedy);
  }
  if (retries < THROTTLED_RETRIES) return asked ?? backoff(retries);
  throw new RequestError('throttled', `The server answered ${response.status} ${retries + 1} times in a row.`, remedy);
}
