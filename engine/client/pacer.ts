import { pause } from './waiting.ts';

/** Decides when a request may start: within the concurrency, at the rate, and not while the server asks for rest. */
export class Pacer {
  readonly #intervalMs: number;
  readonly #waiting = new Set<() => void>();
  #free: number;
  #nextStart = 0;

  constructor(concurrency: number, requestsPerSecond: number | undefined) {
    this.#free = concurrency;
    this.#intervalMs = requestsPerSecond ? 1000 / requestsPerSecond : 0;
  }

  /** Runs the work in one of the slots, first come first served. */
  async inSlot<Value>(signal: AbortSignal, work: () => Promise<Value>): Promise<Value> {
    signal.throwIfAborted();
    if (this.#free > 0) this.#free -= 1;
    else await this.#queue(signal);
    try {
      return await work();
    } finally {
      const [next] = this.#waiting;
      if (next) next();
      else this.#free += 1;
    }
  }

  async awaitTurn(signal: AbortSignal): Promise<void> {
    while (performance.now() < this.#nextStart) await pause(Math.ceil(this.#nextStart - performance.now()), signal);
    this.#nextStart = performance.now() + this.#intervalMs;
  }

  /** Holds back every request, since a rate limit is on the client and not on one call. */
  holdFor(milliseconds: number): void {
    this.#nextStart = Math.max(this.#nextStart, performance.now() + milliseconds);
  }

  #queue(signal: AbortSignal): Promise<void> {
    return new Promise((resolve, reject) => {
      const leave = (): void => {
        this.#waiting.delete(enter);
        reject(signal.reason);
      };
      const enter = (): void => {
        this.#waiting.delete(enter);
        signal.removeEventListener('abort', leave);
        resolve();
      };
      this.#waiting.add(enter);
      signal.addEventListener('abort', leave, { once: true });
    });
  }
}
