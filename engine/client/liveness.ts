import type { FailureKind } from './messages.ts';
import { RequestError } from './request-error.ts';

const LONGEST_STREAK = 12;
const SUSPICIOUS: ReadonlySet<FailureKind> = new Set(['name', 'tcp', 'tls', 'proxy', 'timeout', 'reset', 'throttled']);

/** Tells one lost request from a server that has gone, so that a run ends early rather than timing out test by test. */
export class Liveness {
  readonly #answersProbe: () => Promise<boolean>;
  readonly #giveUp: (reason: RequestError) => void;
  /** A server may serve its static CapabilityStatement while all else hangs. */
  readonly #longestStreak: number;
  #hasAnswered = false;
  #streak = 0;
  #probing: Promise<boolean> | undefined;

  constructor(concurrency: number, answersProbe: () => Promise<boolean>, giveUp: (reason: RequestError) => void) {
    this.#answersProbe = answersProbe;
    this.#giveUp = giveUp;
    // One restart of a gateway can break every request that is under way.
    this.#longestStreak = Math.max(LONGEST_STREAK, concurrency + 1);
  }

  answered(): void {
    this.#hasAnswered = true;
    this.#streak = 0;
  }

  async failed({ kind, problem }: RequestError): Promise<void> {
    if (!SUSPICIOUS.has(kind)) return;
    this.#streak += 1;
    // Until the first answer, the failure itself is the better message, and a probe would only delay it.
    await this.#check(problem, this.#hasAnswered && kind !== 'throttled');
  }

  /** For 502, 503 and 504, which may come from the server itself or from a gateway that has lost it. */
  async unavailable(status: number): Promise<void> {
    await this.#check(`It answers ${status}, even for its CapabilityStatement.`, this.#hasAnswered);
  }

  async #check(problem: string, probe: boolean): Promise<void> {
    if (this.#streak < this.#longestStreak && (!probe || (await this.#probe()))) return;
    const remedy = 'Run the tests again when it is back.';
    this.#giveUp(new RequestError('server-down', `The server stopped answering. ${problem}`, remedy));
  }

  #probe(): Promise<boolean> {
    return (this.#probing ??= this.#answersProbe().finally(() => (this.#probing = undefined)));
  }
}
