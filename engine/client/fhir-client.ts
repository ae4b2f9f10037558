import { setMaxListeners } from 'node:events';
import { messageOf } from '../base/workbench-error.ts';
import type { Exchange } from '../results/result.ts';
import { Credentials } from './auth/credentials.ts';
import { EndpointUrls, parseBaseUrl } from './base-url.ts';
import { Delivery, type Progress } from './delivery.ts';
import {
  checkSettings,
  DEFAULT_CONCURRENCY,
  type EndpointSecrets,
  type EndpointSettings,
} from './endpoint-settings.ts';
import { Liveness } from './liveness.ts';
import type { FhirRequest, FhirResponse, Reply, RequestFailure } from './messages.ts';
import { Pacer } from './pacer.ts';
import type { Environment } from './proxy.ts';
import { Redactor } from './redactor.ts';
import { cancellation, RequestError } from './request-error.ts';
import { isUnavailable } from './retry-policy.ts';
import { headersWithoutSearchValues, withoutSearchValues } from './search-values.ts';
import { Transport } from './transport.ts';
import { untilAborted } from './waiting.ts';

export interface ClientOptions {
  /** Shows the sign-in page of a SMART launch in the system browser. */
  openBrowser?: (url: string) => void | Promise<void>;
  /** Where the proxy variables are read; `{}` connects directly. The process's own by default. */
  environment?: Environment;
}

/** Talks to one FHIR endpoint, and to no other origin but its authorisation server. */
export class FhirClient {
  /** With no credentials in it and no trailing slash. */
  readonly baseUrl: string;
  /** As given, but with `url` the same as `baseUrl`. */
  readonly settings: EndpointSettings;
  readonly concurrency: number;
  readonly #redactor = new Redactor();
  readonly #lifetime = new AbortController();
  readonly #transport: Transport;
  readonly #credentials: Credentials;
  readonly #pacer: Pacer;
  readonly #delivery: Delivery;
  readonly #liveness: Liveness;

  /** Throws a WorkbenchError if the URL, a certificate or a number is unusable, or a secret is missing. */
  constructor(settings: EndpointSettings, secrets: EndpointSecrets = {}, options: ClientOptions = {}) {
    const base = parseBaseUrl(settings.url);
    checkSettings(settings);
    this.baseUrl = base.url;
    this.settings = { ...settings, url: base.url };
    this.concurrency = settings.concurrency ?? DEFAULT_CONCURRENCY;
    const signal = this.#lifetime.signal;
    setMaxListeners(0, signal);
    const urls = new EndpointUrls(base.url, settings.rebaseLinks ?? false);
    this.#transport = new Transport(settings, secrets, options.environment ?? process.env);
    const shared = { transport: this.#transport, redactor: this.#redactor, urls };
    const { openBrowser } = options;
    this.#credentials = new Credentials({ ...shared, base, auth: settings.auth, secrets, openBrowser, signal });
    this.#pacer = new Pacer(this.concurrency, settings.requestsPerSecond);
    this.#delivery = new Delivery({ ...shared, pacer: this.#pacer, credentials: this.#credentials });
    this.#liveness = new Liveness(
      this.concurrency,
      () => this.#delivery.answersProbe(signal),
      (reason) => this.#lifetime.abort(reason),
    );
  }

  /** Set once the server is found dead, or no token can be had. From then on every request fails at once. */
  get halted(): RequestFailure | undefined {
    const reason: unknown = this.#lifetime.signal.reason;
    if (reason instanceof RequestError && reason.kind !== 'cancelled') return this.#failureOf(reason);
    return this.#credentials.failure && this.#failureOf(this.#credentials.failure);
  }

  /** The host of the proxy that requests have gone through, if any. */
  get proxyHost(): string | undefined {
    return this.#transport.proxyFor(new URL(this.baseUrl))?.host;
  }

  /** Never rejects. Waits for a free slot, signs in, follows redirects and retries where that is safe. */
  async send(request: FhirRequest): Promise<Reply> {
    const signal = request.signal ? AbortSignal.any([request.signal, this.#lifetime.signal]) : this.#lifetime.signal;
    const progress: Progress = { durationMs: 0 };
    try {
      const response = await this.#pacer.inSlot(signal, () => this.#deliver(request, progress, signal));
      return { response, exchange: this.#record(request, progress) };
    } catch (error) {
      const failure = this.#failureOf(request.signal?.aborted ? cancellation() : error);
      return { failure, exchange: { ...this.#record(request, progress), failure: failure.problem } };
    }
  }

  /** Obtains a token now, if the auth mode needs one. Resolves to why that failed, if it did. */
  async signIn(signal: AbortSignal = this.#lifetime.signal): Promise<RequestFailure | undefined> {
    try {
      await untilAborted(this.#credentials.headers(), signal);
      return undefined;
    } catch (error) {
      return this.#failureOf(signal.aborted ? cancellation() : error);
    }
  }

  /** Masks every secret that this client has held. For any text that quotes a response and is stored or shown. */
  redact(text: string): string {
    return this.#redactor.text(text);
  }

  /** For a secret that reaches the server by way of a test. */
  keepSecret(value: string): void {
    this.#redactor.addValue(value);
  }

  /** Cancels what is under way and closes the connections. */
  async close(): Promise<void> {
    this.#lifetime.abort(cancellation());
    await this.#transport.close();
  }

  async #deliver(request: FhirRequest, progress: Progress, signal: AbortSignal): Promise<FhirResponse> {
    let response: FhirResponse;
    try {
      response = await this.#delivery.deliver(request, progress, signal);
    } catch (error) {
      if (error instanceof RequestError && !signal.aborted) await untilAborted(this.#liveness.failed(error), signal);
      throw error;
    }
    if (isUnavailable(response.status)) await untilAborted(this.#liveness.unavailable(response.status), signal);
    else this.#liveness.answered();
    return response;
  }

  #failureOf(error: unknown): RequestFailure {
    const { kind, problem, remedy } =
      error instanceof RequestError
        ? error
        : new RequestError(
            'invalid-request',
            `The request failed: ${messageOf(error)}`,
            "Check the endpoint's settings.",
          );
    return { kind, problem: this.redact(problem), remedy };
  }

  #record(request: FhirRequest, { sent, received, durationMs }: Progress): Exchange {
    const keepsBodies = this.settings.keepBodies !== false;
    const url = this.redact(sent?.url.href ?? request.url);
    const message = (
      headers: Record<string, string>,
      body: string | undefined,
    ): Omit<Exchange['request'], 'method' | 'url'> => ({
      headers: this.#redactor.headers(keepsBodies ? headers : headersWithoutSearchValues(headers)),
      ...(body && keepsBodies ? { body: this.redact(body) } : {}),
    });
    return {
      label: this.redact(request.label),
      request: {
        method: sent?.method ?? request.method,
        url: keepsBodies ? url : withoutSearchValues(url),
        ...message(sent?.headers ?? {}, request.body),
      },
      ...(received && { response: { status: received.status, ...message(received.headers, received.body) } }),
      durationMs: Math.round(durationMs * 10) / 10,
    };
  }
}
