import { type Dispatcher, EnvHttpProxyAgent, Pool } from 'undici';
import type { EndpointSecrets, EndpointSettings } from './endpoint-settings.ts';
import type { FhirResponse } from './messages.ts';
import { type Environment, type ProxySettings, proxySettings } from './proxy.ts';
import { explainNetworkError, RequestError } from './request-error.ts';
import { ACCEPTED_ENCODINGS, readBody } from './response-body.ts';
import { tlsOptions } from './tls-options.ts';
import { untilAborted } from './waiting.ts';

const DEFAULT_TIMEOUT_MS = 30_000;
const CONNECT_TIMEOUT_MS = 10_000;

export interface WireRequest {
  method: string;
  url: URL;
  /** Lower-case names. */
  headers: Record<string, string>;
  body?: string;
}

function joinHeaders(headers: Dispatcher.ResponseData['headers']): Record<string, string> {
  return Object.fromEntries(
    Object.entries(headers).map(([name, value]) => [name, Array.isArray(value) ? value.join(', ') : (value ?? '')]),
  );
}

/** One request and its whole answer within the time-out, over kept-alive connections. It follows and repeats nothing. */
export class Transport {
  readonly #proxies: ProxySettings;
  readonly #timeoutMs: number;
  readonly #tls: () => ReturnType<typeof tlsOptions>;
  readonly #agents = new Map<string, Dispatcher>();
  /** The origins for which the agent opened a pool of its own, rather than going through a proxy. */
  readonly #direct = new Set<string>();

  constructor(settings: EndpointSettings, secrets: EndpointSecrets, environment: Environment) {
    this.#proxies = proxySettings(environment);
    this.#timeoutMs = settings.timeoutMs ?? DEFAULT_TIMEOUT_MS;
    // Loading the trusted authorities is slow, so plain HTTP goes without; a faulty certificate is reported at once.
    const own =
      settings.caCertificate || settings.clientCertificate || secrets.clientKey
        ? tlsOptions(settings, secrets)
        : undefined;
    this.#tls = () => own ?? tlsOptions(settings, secrets);
  }

  /** The proxy that requests to this URL have gone through, if any. */
  proxyFor(url: URL): URL | undefined {
    const { httpProxy, httpsProxy } = this.#proxies;
    const proxy = url.protocol === 'https:' ? httpsProxy || httpProxy : httpProxy;
    return proxy === '' || this.#direct.has(url.origin) ? undefined : new URL(proxy);
  }

  async send(request: WireRequest, signal: AbortSignal): Promise<FhirResponse> {
    signal.throwIfAborted();
    const attempt = new AbortController();
    const stop = (): void => attempt.abort(signal.reason);
    signal.addEventListener('abort', stop, { once: true });
    let answering = false;
    const timer = setTimeout(() => attempt.abort(this.#timeout(request.url, answering)), this.#timeoutMs);
    try {
      // undici heeds a signal only once it has a connection.
      const answer = await untilAborted(this.#dispatch(request, attempt.signal), attempt.signal);
      answering = true;
      const headers = joinHeaders(answer.headers);
      return { status: answer.statusCode, headers, body: await readBody(answer.body, headers), url: request.url.href };
    } catch (error) {
      attempt.signal.throwIfAborted();
      throw explainNetworkError(error, request.url, this.proxyFor(request.url));
    } finally {
      clearTimeout(timer);
      signal.removeEventListener('abort', stop);
    }
  }

  async close(): Promise<void> {
    await Promise.all([...this.#agents.values()].map((agent) => agent.destroy()));
  }

  #dispatch({ method, url, headers, body }: WireRequest, signal: AbortSignal): Promise<Dispatcher.ResponseData> {
    return this.#agentFor(url).request({
      origin: url.origin,
      path: url.pathname + url.search,
      method,
      headers: { 'accept-encoding': ACCEPTED_ENCODINGS, 'user-agent': 'fhir-workbench', ...headers },
      body,
      signal,
    });
  }

  #agentFor(url: URL): Dispatcher {
    return this.#agents.get(url.protocol) ?? this.#newAgent(url.protocol);
  }

  #newAgent(protocol: string): Dispatcher {
    const tls = protocol === 'https:' ? this.#tls() : undefined;
    const agent = new EnvHttpProxyAgent({
      ...this.#proxies,
      requestTls: tls,
      proxyTls: tls,
      allowH2: false,
      connectTimeout: Math.min(CONNECT_TIMEOUT_MS, this.#timeoutMs),
      headersTimeout: 0,
      bodyTimeout: 0,
      factory: (origin, options: Pool.Options) => {
        // A tunnel brings its own connector.
        if (typeof options.connect !== 'function') this.#direct.add(new URL(origin).origin);
        return new Pool(origin, options);
      },
    });
    this.#agents.set(protocol, agent);
    return agent;
  }

  #timeout(url: URL, answering: boolean): RequestError {
    const what = answering ? 'began to answer but did not finish' : 'did not answer';
    return new RequestError(
      'timeout',
      `${url.host} ${what} within ${this.#timeoutMs / 1000} s.`,
      "Check the server, or raise the endpoint's time-out.",
    );
  }
}
