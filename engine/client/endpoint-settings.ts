import { WorkbenchError } from '../base/workbench-error.ts';

export const DEFAULT_CONCURRENCY = 8;

export type AuthSettings =
  | { mode: 'none' }
  | { mode: 'basic'; username: string }
  | { mode: 'bearer' }
  | { mode: 'client-credentials'; clientId: string; tokenUrl?: string; scope?: string }
  | { mode: 'smart-backend'; clientId: string; tokenUrl?: string; scope?: string; keyId?: string }
  | {
      mode: 'smart-launch';
      clientId: string;
      scope?: string;
      authorizeUrl?: string;
      tokenUrl?: string;
      redirectPort?: number;
    };

/** All about an endpoint that is safe to store. Token and authorisation URLs left out are discovered. */
export interface EndpointSettings {
  url: string;
  auth: AuthSettings;
  allowWrites: boolean;
  /** PEM certificates to trust besides the system's. */
  caCertificate?: string;
  /** PEM, for mutual TLS; its key is a secret. */
  clientCertificate?: string;
  /** Points links that name another host back at `url`, for servers that report an internal name. */
  rebaseLinks?: boolean;
  /** False keeps request and response bodies out of the history. */
  keepBodies?: boolean;
  concurrency?: number;
  requestsPerSecond?: number;
  timeoutMs?: number;
}

/** Never written to the database, a log, a report or a suite. */
export interface EndpointSecrets {
  password?: string;
  token?: string;
  clientSecret?: string;
  /** PEM or JWK, for SMART Backend Services. */
  privateKey?: string;
  /** PEM, for mutual TLS. */
  clientKey?: string;
  clientKeyPassphrase?: string;
  /** Sent with every request, in any auth mode. Their values count as secrets. */
  headers?: Record<string, string>;
}

export type OAuthSettings = Extract<AuthSettings, { clientId: string }>;

export function usesOAuth(auth: AuthSettings): auth is OAuthSettings {
  return auth.mode === 'client-credentials' || auth.mode === 'smart-backend' || auth.mode === 'smart-launch';
}

export function checkSettings({ concurrency, requestsPerSecond, timeoutMs }: EndpointSettings): void {
  const check = (name: string, value: number | undefined, least: number, most: number): void => {
    if (value === undefined || (value >= least && value <= most)) return;
    throw new WorkbenchError(`The ${name} cannot be ${value}.`, `Give a number from ${least} to ${most}.`);
  };
  check('concurrency', concurrency, 1, 256);
  check('rate limit', requestsPerSecond, 0.01, 100_000);
  check('time-out in milliseconds', timeoutMs, 1, 3_600_000);
}
