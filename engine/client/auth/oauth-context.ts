import type { BaseUrl, EndpointUrls } from '../base-url.ts';
import type { EndpointSecrets, OAuthSettings } from '../endpoint-settings.ts';
import type { FhirResponse } from '../messages.ts';
import type { Redactor } from '../redactor.ts';
import { RequestError } from '../request-error.ts';
import { backoff, delayAfter, shouldRetry } from '../retry-policy.ts';
import type { Transport, WireRequest } from '../transport.ts';
import { pause } from '../waiting.ts';

export interface OAuthContext {
  base: BaseUrl;
  urls: EndpointUrls;
  auth: OAuthSettings;
  secrets: EndpointSecrets;
  customHeaders: Readonly<Record<string, string>>;
  transport: Transport;
  redactor: Redactor;
  openBrowser: ((url: string) => void | Promise<void>) | undefined;
  /** Fires when the client closes. */
  signal: AbortSignal;
}

export function tokenError(problem: string, remedy: string): RequestError {
  return new RequestError('token', problem, remedy);
}

/** A discovery or token request. It follows no redirect, and carries the custom headers only on the endpoint's origin. */
export async function sendForAuth(context: OAuthContext, request: WireRequest): Promise<FhirResponse> {
  const { transport, urls, customHeaders, signal } = context;
  const headers = { ...(urls.isOwn(request.url) ? customHeaders : {}), ...request.headers };
  // Codes, assertions and refresh tokens may be good for one use only.
  const repeatable = request.method === 'GET';
  for (let retries = 0; ; retries += 1) {
    let delay = backoff(retries);
    try {
      const response = await transport.send({ ...request, headers }, signal);
      const asked = delayAfter(response, repeatable, retries);
      if (asked === undefined) return response;
      delay = asked;
    } catch (error) {
      signal.throwIfAborted();
      if (!(error instanceof RequestError)) throw error;
      if (!shouldRetry(error.kind, repeatable, retries))
        throw tokenError(`No token could be obtained. ${error.problem}`, error.remedy);
    }
    await pause(delay, signal);
  }
}
