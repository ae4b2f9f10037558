import { RequestError } from '../request-error.ts';

export interface Grant {
  accessToken: string;
  refreshToken?: string;
  lifetimeSeconds?: number;
  /** Where it came from, so that renewing it needs no second discovery. */
  server: AuthorizationServer;
}

export interface AuthorizationServer {
  tokenUrl: string;
  authorizeUrl?: string;
  issuer?: string;
}

interface HeldToken {
  grant: Grant;
  authorization: string;
  obtainedAt: number;
  renewAt: number;
  hasWorked: boolean;
}

const EARLY_RENEWAL_MS = 30_000;
/** A token refused this soon, without ever having worked, has not expired: another would fare no better. */
const FRESH_MS = 5000;

/** Holds the access token and renews it, once for all the requests that find it spent. */
export class TokenKeeper {
  failure: RequestError | undefined;
  readonly #obtain: (previous: Grant | undefined) => Promise<Grant>;
  #held: HeldToken | undefined;
  #renewal: Promise<HeldToken> | undefined;

  constructor(obtain: (previous: Grant | undefined) => Promise<Grant>) {
    this.#obtain = obtain;
  }

  async authorization(): Promise<string> {
    if (this.failure) throw this.failure;
    if (this.#held && Date.now() < this.#held.renewAt) return this.#held.authorization;
    this.#renewal ??= this.#renew().finally(() => (this.#renewal = undefined));
    return (await this.#renewal).authorization;
  }

  accepted(authorization: string | undefined): void {
    if (this.#held && this.#held.authorization === authorization) this.#held.hasWorked = true;
  }

  renewAfterRefusal(authorization: string | undefined): boolean {
    const held = this.#held;
    if (!held || held.authorization !== authorization) return true;
    if (held.hasWorked || Date.now() - held.obtainedAt > FRESH_MS) held.renewAt = 0;
    return Date.now() >= held.renewAt;
  }

  async #renew(): Promise<HeldToken> {
    try {
      const grant = await this.#obtain(this.#held?.grant);
      const obtainedAt = Date.now();
      const lifetime = (grant.lifetimeSeconds || Infinity) * 1000;
      const renewAt = obtainedAt + lifetime - Math.min(EARLY_RENEWAL_MS, lifetime / 4);
      this.#held = { grant, authorization: `Bearer ${grant.accessToken}`, obtainedAt, renewAt, hasWorked: false };
      return this.#held;
    } catch (error) {
      // Asking again for every test could lock the account, or open a browser a thousand times.
      if (error instanceof RequestError && error.kind === 'token') this.failure = error;
      throw error;
    }
  }
}
