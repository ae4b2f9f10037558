import { EndpointUrls } from '../client/base-url.ts';
import type { FhirClient } from '../client/fhir-client.ts';
import type { FailureKind, FhirRequest, Reply } from '../client/messages.ts';
import { Pacer } from '../client/pacer.ts';
import { FormatError } from '../fhir/format-error.ts';
import { listOf, type Resource } from '../fhir/json-value.ts';
import { parseResource } from '../fhir/parse-resource.ts';
import type { WireFormat } from '../fhir/parsed-resource.ts';
import { serializeResource } from '../fhir/serialize-resource.ts';
import { formatOf } from '../fhir/sniff-resource.ts';
import type { TypeModel } from '../fhir/type-model.ts';
import type { Exchange } from '../results/result.ts';
import { readAnswer, type Answer } from './answer.ts';
import { TestEnded } from './test-ended.ts';
import { holdsRequests, intentsOf, type Intent } from './writes/intents.ts';
import type { Ledger } from './writes/ledger.ts';
import { Ownership } from './writes/ownership.ts';

export interface GatewayRequest extends Omit<FhirRequest, 'signal'> {
  /** In place of `body`. The gateway may take ids out of it. */
  resource?: Resource;
  /** Sets `Accept` and `Content-Type`, unless `headers` does. */
  format?: WireFormat;
}

/** How long a write that is on its way may take after a cancel, so that what it creates is known and deleted. */
const GRACE_MS = 3000;

const MAY_HAVE_ARRIVED = new Set<FailureKind>(['timeout', 'reset', 'too-large', 'unreadable', 'cancelled']);

export function mediaTypeOf(format: WireFormat): string {
  return `application/fhir+${format}`;
}

/** The only way from a test to a server. It enforces the write permission and keeps the ledger. */
export class Gateway {
  readonly client: FhirClient;
  /** For requests that name none. */
  readonly format: WireFormat;
  readonly #ledger: Ledger;
  readonly #model: TypeModel;
  readonly #urls: EndpointUrls;
  readonly #slots: Pacer;
  readonly #signal: AbortSignal;
  readonly #afterGrace = new AbortController();

  constructor(client: FhirClient, ledger: Ledger, model: TypeModel, signal: AbortSignal, format: WireFormat = 'json') {
    this.client = client;
    this.format = format;
    this.#ledger = ledger;
    this.#model = model;
    this.#urls = new EndpointUrls(client.baseUrl, client.settings.rebaseLinks ?? false);
    // Waiting here, not in the client, lets a cancel drop the writes that have not left yet.
    this.#slots = new Pacer(client.concurrency, undefined);
    this.#signal = signal;
    signal.addEventListener('abort', () => setTimeout(() => this.#afterGrace.abort(), GRACE_MS).unref());
  }

  /** Adds each exchange to `evidence`. Throws `TestEnded` when the request may not be sent or gets no answer. */
  async send(request: GatewayRequest, evidence: Exchange[]): Promise<Answer> {
    const format = request.format ?? this.format;
    const given = Object.entries(request.headers ?? {}).map(([name, value]) => [name.toLowerCase(), value]);
    const headers: Record<string, string> = { accept: mediaTypeOf(format), ...Object.fromEntries(given) };
    const path = this.#pathOf(request.url);
    const resource = request.resource ?? this.#read(request.body);
    const intents = intentsOf({ method: request.method, path, resource, ifNoneExist: headers['if-none-exist'] });
    if (intents.length > 0 && !this.client.settings.allowWrites) {
      throw new TestEnded('skip', 'Writes are not allowed', 'The test writes, which is not allowed on this endpoint.');
    }
    let { body } = request;
    const isChanged = this.#dropForeignIds(intents);
    if (resource && (body === undefined || isChanged)) {
      body = serializeResource(resource, body === undefined ? format : formatOf(body), this.#model);
    }
    if (body !== undefined) headers['content-type'] ??= `${mediaTypeOf(format)}; charset=utf-8`;
    const outgoing = { repeatable: intents.length === 0, ...request, headers, body };
    if (intents.length === 0) return withinLimits(await this.#deliver(outgoing, evidence));

    const lookUp = (label: string, url: string): Promise<Answer> =>
      this.#deliver({ label, method: 'GET', url, headers: { accept: mediaTypeOf(this.format) } }, evidence);
    const ownership = new Ownership(this.#ledger, this.client.baseUrl, lookUp, (url) => this.#review(url), intents);
    await ownership.guard();
    const answer = await this.#deliver(outgoing, evidence, ownership);
    const isBundle = /^\/?(\?|$)/.test(path) && holdsRequests(resource);
    await ownership.record(answer, isBundle ? listOf(resource.entry).length : undefined);
    return withinLimits(answer);
  }

  async #deliver(request: FhirRequest, evidence: Exchange[], write?: Ownership): Promise<Answer> {
    const { exchange, response, failure } = await this.#slots.inSlot(this.#signal, (): Promise<Reply> => {
      write?.sending();
      return this.client.send({ ...request, signal: write ? this.#afterGrace.signal : this.#signal });
    });
    evidence.push(exchange);
    if (failure) {
      if (MAY_HAVE_ARRIVED.has(failure.kind)) write?.unanswered();
      throw new TestEnded('error', `No usable answer (${failure.kind})`, `${failure.problem} ${failure.remedy}`);
    }
    return readAnswer(response, this.#model);
  }

  async #review(url: string): Promise<Answer | undefined> {
    const request = {
      label: 'Check what was written',
      method: 'GET',
      url,
      headers: { accept: mediaTypeOf(this.format) },
    };
    const { response } = await this.client.send({ ...request, signal: this.#afterGrace.signal });
    return response && readAnswer(response, this.#model);
  }

  #pathOf(link: string): string {
    try {
      const { href } = this.#urls.resolve(link);
      return href.startsWith(this.client.baseUrl) ? href.slice(this.client.baseUrl.length) : link;
    } catch {
      // The client refuses the same link, and says why.
      return '$unresolved';
    }
  }

  #read(body: string | undefined): Resource | undefined {
    try {
      return body ? parseResource(body, this.#model).resource : undefined;
    } catch (error) {
      if (error instanceof FormatError) return undefined;
      throw error;
    }
  }

  /** A server that wrongly keeps the id of a create would overwrite whatever has that id. */
  #dropForeignIds(intents: Intent[]): boolean {
    let isChanged = false;
    for (const { kind, resource } of intents) {
      if (kind !== 'create' || resource?.id === undefined || String(resource.id).includes(this.#ledger.token)) continue;
      delete resource.id;
      isChanged = true;
    }
    return isChanged;
  }
}

function withinLimits(answer: Answer): Answer {
  if (answer.beyondLimit === undefined) return answer;
  throw new TestEnded('error', 'No usable answer (beyond a limit)', answer.beyondLimit);
}
