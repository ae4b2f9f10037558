import { LIMITS } from '../base/limits.ts';
import type { Credentials } from './auth/credentials.ts';
import type { EndpointUrls } from './base-url.ts';
import type { FhirRequest, FhirResponse } from './messages.ts';
import type { Pacer } from './pacer.ts';
import type { Redactor } from './redactor.ts';
import { RequestError } from './request-error.ts';
import { backoff, delayAfter, isUnavailable, shouldRetry } from './retry-policy.ts';
import type { Transport, WireRequest } from './transport.ts';
import { pause, untilAborted } from './waiting.ts';

const FHIR_JSON = 'application/fhir+json';
const SAFE_METHODS = new Set(['GET', 'HEAD', 'OPTIONS']);
/** The transport works these out; a script's `Host` would also send credentials to another virtual host. */
const RESERVED_HEADERS = new Set(['host', 'content-length', 'transfer-encoding', 'connection']);
const TOKEN_RENEWALS = 2;

/** The latest attempt at a request, which is the one that is recorded. */
export interface Progress {
  sent?: WireRequest;
  received?: FhirResponse;
  durationMs: number;
}

interface DeliveryParts {
  urls: EndpointUrls;
  transport: Transport;
  pacer: Pacer;
  credentials: Credentials;
  redactor: Redactor;
}

function ownHeaders({ headers = {}, body }: FhirRequest): Record<string, string> {
  const given = Object.entries(headers)
    .map(([name, value]): [string, string] => [name.toLowerCase(), value])
    .filter(([name]) => !RESERVED_HEADERS.has(name));
  return {
    accept: FHIR_JSON,
    ...(body === undefined ? {} : { 'content-type': FHIR_JSON }),
    ...Object.fromEntries(given),
  };
}

/** Where to repeat the request. Other redirects would turn a write into a GET, so they are answers in their own right. */
function redirectTarget(method: string, { status, headers, url }: FhirResponse): string | undefined {
  const follows = status === 307 || status === 308 || (SAFE_METHODS.has(method) && [301, 302, 303].includes(status));
  return follows && headers.location ? (URL.parse(headers.location, url)?.href ?? headers.location) : undefined;
}

/** Takes one request through redirects, token renewals and retries to the answer that stands. */
export class Delivery {
  readonly #parts: DeliveryParts;

  constructor(parts: DeliveryParts) {
    this.#parts = parts;
  }

  async deliver(request: FhirRequest, progress: Progress, signal: AbortSignal): Promise<FhirResponse> {
    const { urls, redactor } = this.#parts;
    const method = request.method.toUpperCase();
    const headers = ownHeaders(request);
    redactor.notice(headers);
    let link = request.url;
    for (let redirects = 0; redirects <= LIMITS.redirects; redirects += 1) {
      const wire = { method, url: urls.resolve(link), headers, body: request.body };
      const response = await this.#withRetries(wire, request, progress, signal);
      const target = redirectTarget(method, response);
      if (target === undefined) return response;
      link = target;
    }
    const problem = `The server redirected more than ${LIMITS.redirects} times.`;
    throw new RequestError('redirect', problem, 'Check the base URL, and whether the server wants you to sign in.');
  }

  /** Whether anything but a gateway's apology comes back from the CapabilityStatement's address. */
  async answersProbe(signal: AbortSignal): Promise<boolean> {
    const probe = { label: 'Probe', method: 'GET', url: 'metadata?_summary=true', anonymous: true };
    const progress: Progress = { durationMs: 0 };
    const wire = { method: 'GET', url: this.#parts.urls.resolve(probe.url), headers: ownHeaders(probe) };
    await this.#withRetries(wire, probe, progress, signal).catch(() => undefined);
    return progress.received !== undefined && !isUnavailable(progress.received.status);
  }

  async #withRetries(
    wire: WireRequest,
    request: FhirRequest,
    progress: Progress,
    signal: AbortSignal,
  ): Promise<FhirResponse> {
    const repeatable = request.repeatable ?? SAFE_METHODS.has(wire.method);
    for (let retries = 0; ; retries += 1) {
      let response: FhirResponse;
      try {
        response = await this.#withCredentials(wire, request.anonymous ?? false, progress, signal);
      } catch (error) {
        if (!(error instanceof RequestError) || !shouldRetry(error.kind, repeatable, retries)) throw error;
        await pause(backoff(retries), signal);
        continue;
      }
      const delay = delayAfter(response, repeatable, retries);
      if (delay === undefined) return response;
      if (response.status === 429 || 'retry-after' in response.headers) this.#parts.pacer.holdFor(delay);
      else await pause(delay, signal);
    }
  }

  async #withCredentials(
    wire: WireRequest,
    anonymous: boolean,
    progress: Progress,
    signal: AbortSignal,
  ): Promise<FhirResponse> {
    const { credentials, pacer } = this.#parts;
    // A test that chooses its own credentials, or none, may well be asking for a 401.
    const ownChoice = anonymous || 'authorization' in wire.headers;
    for (let renewals = 0; ; renewals += 1) {
      await pacer.awaitTurn(signal);
      const secret = ownChoice ? credentials.customHeaders : await untilAborted(credentials.headers(), signal);
      const response = await this.#attempt(
        { ...wire, headers: { ...(anonymous ? {} : secret), ...wire.headers } },
        progress,
        signal,
      );
      if (ownChoice) return response;
      if (response.status !== 401) {
        credentials.accepted(secret);
        return response;
      }
      // A 401 means that nothing was done, so even a write can be sent again.
      if (renewals === TOKEN_RENEWALS || !credentials.renewAfterRefusal(secret)) throw credentials.refusal(response);
    }
  }

  async #attempt(wire: WireRequest, progress: Progress, signal: AbortSignal): Promise<FhirResponse> {
    progress.sent = wire;
    progress.received = undefined;
    const start = performance.now();
    try {
      progress.received = await this.#parts.transport.send(wire, signal);
      this.#parts.redactor.notice(progress.received.headers);
      return progress.received;
    } finally {
      progress.durationMs = performance.now() - start;
    }
  }
}
