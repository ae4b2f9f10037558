import { LIMITS } from '../../base/limits.ts';
import { pause } from '../../client/waiting.ts';

const FIRST_PAUSE_MS = 100;
/** After this many searches that waiting did not mend, and none that it did, the server is taken not to lag. */
const MOST_VAIN_WAITS = 3;

/** Servers may index after they have answered a write, so a search of fresh data is given time to catch up. */
export class IndexLag {
  readonly #signal: AbortSignal;
  #longestSeen = 0;
  #vainWaits = 0;

  constructor(signal: AbortSignal) {
    this.#signal = signal;
  }

  /** Repeats the search while it may be behind the write made at `writtenAt`, a time from `performance.now()`. */
  async settled<Result>(
    writtenAt: number,
    search: () => Promise<Result>,
    mayBeBehind: (result: Result) => boolean,
  ): Promise<Result> {
    const age = (): number => performance.now() - writtenAt;
    // On a server known to lag, that something is not found shows nothing until the lag has passed.
    if (age() < this.#longestSeen) await pause(this.#longestSeen - age(), this.#signal);
    for (let repeats = 0; ; repeats++) {
      const left = LIMITS.indexingMilliseconds - age();
      const result = await search();
      if (!mayBeBehind(result)) {
        if (repeats > 0)
          this.#longestSeen = Math.max(this.#longestSeen, LIMITS.indexingMilliseconds - Math.max(0, left));
        return result;
      }
      if (left <= 0 || (this.#longestSeen === 0 && this.#vainWaits >= MOST_VAIN_WAITS)) {
        if (repeats > 0) this.#vainWaits += 1;
        return result;
      }
      await pause(Math.min(FIRST_PAUSE_MS * 2 ** repeats, left), this.#signal);
    }
  }
}
