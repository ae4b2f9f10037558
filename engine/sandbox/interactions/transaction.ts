import { randomUUID } from 'node:crypto';
import { type JsonObject, objectsOf, stringOf } from '../../fhir/json-value.ts';
import { parseReference } from '../../fhir/parse-reference.ts';
import { builtResource, type FhirRequest, type FhirResponse, type Interaction } from '../messages.ts';
import { Refusal, refusal, responseToError } from '../refusal.ts';
import { withLinksRewritten } from '../rewrite-links.ts';
import type { SandboxState } from '../sandbox-state.ts';
import { requestOfEntry } from './bundle-entries.ts';
import { existingMatch, soleMatch } from './conditions.ts';
import { updateTarget } from './write.ts';

const SAVES: readonly Interaction[] = ['create', 'update', 'patch'];

interface Entry {
  position: number;
  fullUrl: string | undefined;
  request: FhirRequest;
}

/** Runs one entry's work, and names the entry in a refusal. */
function forEntry<Result>(position: number, work: () => Result): Result {
  try {
    return work();
  } catch (error) {
    const { status, resource } = responseToError(error);
    const place = `Bundle.entry[${position}]`;
    const issue = objectsOf(resource?.issue).map((each) => ({ ...each, diagnostics: `In ${place}.` }));
    // Such a status would seem to be about the base URL itself.
    const isMisleading = [404, 405, 410].includes(status);
    throw new Refusal({ status: isMisleading ? 400 : status, resource: { resourceType: 'OperationOutcome', issue } });
  }
}

/** The steps of http.html#trules. */
class Transaction {
  readonly #sandbox: SandboxState;
  readonly #responses: FhirResponse[] = [];
  readonly #checks: (() => void)[] = [];
  /** `Type/id`, by the fullUrl of its entry. */
  readonly #places = new Map<string, string>();
  readonly #idsByCondition = new Map<string, string>();
  readonly #written = new Set<string>();

  constructor(sandbox: SandboxState) {
    this.#sandbox = sandbox;
  }

  run(entries: Entry[]): FhirResponse[] {
    const ofKind = (interaction: Interaction): Entry[] =>
      entries.filter((entry) => entry.request.interaction === interaction);
    for (const entry of ofKind('delete')) this.#perform(this.#placed(entry));
    const saves = SAVES.flatMap(ofKind).map((entry) => this.#placed(entry));
    for (const entry of saves) this.#perform(this.#linked(entry));
    for (const check of this.#checks) check();
    for (const entry of entries) if (!this.#responses[entry.position]) this.#perform(entry);
    return this.#responses;
  }

  /** Settles which resource the entry writes, before any other entry needs to refer to it. */
  #placed(entry: Entry): Entry {
    return forEntry(entry.position, () => {
      const { request, fullUrl } = entry;
      const id = this.#idFor(request);
      if (id === undefined) return entry;
      const place = `${request.type}/${id}`;
      if (request.interaction !== 'create') {
        if (this.#written.has(place)) throw refusal(400, 'duplicate', `Two entries write to ${place}.`);
        this.#written.add(place);
      }
      if (fullUrl !== undefined) this.#places.set(fullUrl, place);
      return { ...entry, request: { ...request, newId: id } };
    });
  }

  #idFor(request: FhirRequest): string | undefined {
    if (request.interaction === 'update') return updateTarget(this.#sandbox, request);
    if (request.interaction === 'patch') return request.id ?? soleMatch(this.#sandbox, request);
    if (request.interaction === 'delete') return request.id;
    const criteria = request.headers['if-none-exist'];
    if (criteria === undefined) return randomUUID();
    // Two creates on one condition make one resource.
    const condition = `${request.type}?${criteria}`;
    const id = this.#idsByCondition.get(condition) ?? existingMatch(this.#sandbox, request) ?? randomUUID();
    this.#idsByCondition.set(condition, id);
    return id;
  }

  #linked(entry: Entry): Entry {
    const { request, fullUrl = '' } = entry;
    if (request.body?.kind !== 'resource') return entry;
    const own = parseReference(fullUrl);
    const base = own.kind === 'literal' ? own.base : undefined;
    const resource = withLinksRewritten(
      request.body.parsed.resource,
      this.#sandbox.guide.definitions.model,
      (link, isReference) => this.#places.get(link) ?? (isReference ? this.#places.get(`${base}/${link}`) : undefined),
    );
    return { ...entry, request: { ...request, body: { kind: 'resource', parsed: builtResource(resource) } } };
  }

  #perform({ position, request }: Entry): void {
    const deferCheck = (check: () => void): void => void this.#checks.push(() => forEntry(position, check));
    this.#responses[position] = forEntry(position, () => {
      const response = this.#sandbox.handle({ ...request, deferCheck });
      if (response.status >= 400) throw new Refusal(response);
      return response;
    });
  }
}

/** All the entries succeed, or nothing is kept. */
export function runTransaction(sandbox: SandboxState, outer: FhirRequest, entries: JsonObject[]): FhirResponse[] {
  const writesBefore = sandbox.store.log.length;
  const requests = entries.map((entry, position) => ({
    position,
    fullUrl: stringOf(entry.fullUrl),
    request: forEntry(position, () => requestOfEntry(sandbox, outer, entry)),
  }));
  try {
    return new Transaction(sandbox).run(requests);
  } catch (error) {
    if (sandbox.misbehaviour.rollsBack) sandbox.store.rollBackTo(writesBefore);
    throw error;
  }
}
