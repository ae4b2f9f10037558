import { objectsOf, stringOf, type Resource } from '../../fhir/json-value.ts';
import type { CreatedResource } from '../../results/result.ts';
import { escapeValue } from '../../search/escapes.ts';
import { entryAnswers, identityOf, isSuccess, metaOf, nextLinkOf, referenceTo, resourcesIn } from '../answer.ts';
import { writtenIdentity, type Answer, type Identity } from '../answer.ts';
import { lossesBetween } from '../checks/differences.ts';
import { TestEnded } from '../test-ended.ts';
import type { Intent } from './intents.ts';
import type { Ledger } from './ledger.ts';

export type Lookup = (label: string, url: string) => Promise<Answer>;
/** A read after a write, for the ledger alone. It outlasts a cancel, and gives nothing if there is no answer. */
export type Review = (url: string) => Promise<Answer | undefined>;

/** HTTP dates are whole seconds, and a cluster's clocks differ a little. */
const CLOCK_SLACK_MS = 2000;
/** A database's clock may be well behind that of the web server in front of it. */
const CLOCK_DRIFT_MS = 10 * 60 * 1000;

function refusal(problem: string): TestEnded {
  return new TestEnded(
    'inconclusive',
    'The test would change data that the run did not create',
    `The request was not sent: ${problem}, and a run changes only what it created.`,
  );
}

/** For one request: keeps it away from other people's data, and enters in the ledger what it turns out to have made. */
export class Ownership {
  readonly #ledger: Ledger;
  readonly #baseUrl: string;
  readonly #lookUp: Lookup;
  readonly #review: Review;
  readonly #intents: Intent[];
  /** The ids that the request may create by PUT, and those that it deletes by name. What a condition deletes is not known. */
  readonly #vacant: Identity[] = [];
  readonly #doomed: Identity[] = [];
  #startedAt = 0;

  constructor(ledger: Ledger, baseUrl: string, lookUp: Lookup, review: Review, intents: Intent[]) {
    this.#ledger = ledger;
    this.#baseUrl = baseUrl;
    this.#lookUp = lookUp;
    this.#review = review;
    this.#intents = intents;
  }

  /** Throws `TestEnded` if the request could touch a resource that is not the run's own. */
  async guard(): Promise<void> {
    for (const intent of this.#intents) {
      if (intent.kind === 'instance') await this.#guardId(intent, intent.method);
      if (intent.kind === 'conditional') await this.#guardMatches(intent);
      // A faulty server goes by the id in the body.
      const inBody = intent.method === 'PUT' ? identityOf(intent.resource) : undefined;
      if (inBody && !(intent.kind === 'instance' && intent.id === inBody.id)) await this.#guardId(inBody, 'PUT');
    }
  }

  sending(): void {
    this.#startedAt = performance.now();
  }

  /** The request may have been carried out, although no answer came. */
  unanswered(): void {
    for (const target of this.#vacant) this.#ledger.created(this.#entryOf(target));
    for (const intent of this.#intents) {
      if (intent.kind === 'create')
        this.#doubt({ type: intent.type, id: '' }, 'A create got no answer, so it may have been stored.');
    }
  }

  /** `entryCount` is given for a batch or transaction. */
  async record(answer: Answer, entryCount?: number): Promise<void> {
    const [only] = this.#intents;
    if (!isSuccess(answer)) {
      if ((entryCount ?? 0) > 1) await this.#findUnrolled();
    } else if (entryCount !== undefined) {
      await this.#recordEntries(entryAnswers(answer));
    } else if (only?.method === 'DELETE') {
      for (const gone of this.#doomed) this.#ledger.deleted(this.#entryOf(gone));
    } else if (only?.kind === 'instance') {
      if (only.method === 'PUT') this.#ledger.created(this.#entryOf(only));
    } else if (only) {
      await this.#recordWrite(answer, only);
    }
  }

  #entryOf({ type, id }: Identity): CreatedResource {
    return { type, id, baseUrl: this.#baseUrl };
  }

  #owns(identity: Identity): boolean {
    return this.#ledger.owns(this.#entryOf(identity));
  }

  async #guardId(target: Identity, method: string): Promise<void> {
    if (method === 'DELETE') this.#doomed.push(target);
    if (this.#owns(target)) return;
    if (!target.id.includes(this.#ledger.token)) {
      const { status } = await this.#lookUp('Check that the id is free', referenceTo(target));
      if (status === 200) throw refusal(`${referenceTo(target)} is already on the server`);
      if (status !== 404 && status !== 410) throw refusal(`a read of ${referenceTo(target)} gave ${status}`);
    }
    if (method === 'PUT') this.#vacant.push(target);
  }

  /** A server that ignores a parameter would apply the write to whatever else matches. */
  async #guardMatches({ type, query }: Extract<Intent, { kind: 'conditional' }>): Promise<void> {
    const { status, resource } = await this.#lookUp('Check what the condition matches', `${type}?${query}`);
    if (resource?.resourceType !== 'Bundle') throw refusal(`a search for what its condition matches gave ${status}`);
    const matches = resourcesIn(resource).filter(({ resourceType }) => resourceType !== 'OperationOutcome');
    const own = matches.flatMap((match) => identityOf(match) ?? []).filter((identity) => this.#owns(identity));
    const hasMore = typeof resource.total === 'number' ? resource.total > own.length : nextLinkOf(resource);
    if (own.length < matches.length || hasMore) throw refusal('its condition matches other resources');
  }

  /** Entries are not matched to requests by position, since a faulty server reorders them. */
  async #recordEntries(entries: Answer[]): Promise<void> {
    for (const entry of entries.filter(isSuccess)) {
      const identity = writtenIdentity(entry);
      if (!identity || (entry.status !== 201 && entry.headers.location === undefined)) continue;
      const intent = this.#intents.find(
        (each) => each.kind !== 'instance' && 'type' in each && each.type === identity.type,
      );
      if (intent) await this.#recordWrite(entry, intent);
    }
    await this.#findVacant();
  }

  async #recordWrite(answer: Answer, intent: Intent): Promise<void> {
    if (intent.kind === 'other' && answer.status !== 201) return;
    const type = 'type' in intent ? intent.type : undefined;
    const identity = writtenIdentity(answer, type);
    const isPlainCreate = intent.kind === 'create' && !intent.isConditional;
    if (!identity) {
      if (isPlainCreate) this.#doubt({ type: intent.type, id: '' }, 'The server did not say which id it assigned.');
    } else if (this.#owns(identity)) {
      return;
    } else if (await this.#isNew(answer, identity, intent, isPlainCreate)) {
      this.#ledger.created(this.#entryOf(identity));
    } else if (isPlainCreate) {
      this.#doubt(identity, 'The answer to a create suggests that it was there before, so it was left alone.');
    }
  }

  /** Some servers answer a create with a matching resource that they already had. */
  async #isNew(answer: Answer, identity: Identity, intent: Intent, isPlainCreate: boolean): Promise<boolean> {
    if (identity.id.includes(this.#ledger.token)) return true;
    if (answer.status !== 201 && !isPlainCreate) return false;
    const earliest = Date.parse(answer.headers.date ?? '') - (performance.now() - this.#startedAt) - CLOCK_SLACK_MS;
    const given = answer.resource?.resourceType === identity.type ? answer.resource : undefined;
    // The body may be a mere echo, so it is believed only once a read has borne one out.
    const isBelieved = given !== undefined && this.#ledger.truthful.get(this.#baseUrl) === true;
    const read = isBelieved ? undefined : (await this.#review(referenceTo(identity)))?.resource;
    const held = read?.resourceType === identity.type ? read : undefined;
    const shown = [given, held].filter((each) => each !== undefined);
    if (shown.length === 0) return answer.status === 201;
    const isNew = shown.every((stored) => this.#looksNew(stored, intent.resource, answer.status, earliest));
    if (held && !(isNew && this.#ledger.truthful.has(this.#baseUrl))) this.#ledger.truthful.set(this.#baseUrl, isNew);
    return isNew;
  }

  #looksNew(stored: Resource, sent: Resource | undefined, status: number, earliest: number): boolean {
    const isLaterVersion = /^([2-9]|[1-9]\d{1,2})$/.test(metaOf(stored, 'versionId') ?? '');
    if (status !== 201 && isLaterVersion) return false;
    if (JSON.stringify(stored).includes(this.#ledger.token)) return true;
    const stamp = metaOf(stored, 'lastUpdated');
    const updated = stamp === metaOf(sent, 'lastUpdated') ? Number.NaN : Date.parse(stamp ?? '');
    if (updated >= earliest) return true;
    const isAsSent = sent !== undefined && lossesBetween(sent, stored, this.#baseUrl).length === 0;
    return status === 201 && isAsSent && !(updated < earliest - CLOCK_DRIFT_MS);
  }

  #doubt(identity: Identity, reason: string): void {
    this.#ledger.doubtful.push({ ...this.#entryOf(identity), reason });
  }

  async #findVacant(): Promise<void> {
    for (const target of this.#vacant) {
      if ((await this.#review(referenceTo(target)))?.status === 200) this.#ledger.created(this.#entryOf(target));
    }
  }

  /** A server that fails to roll back keeps entries whose ids it never tells. */
  async #findUnrolled(): Promise<void> {
    await this.#findVacant();
    for (const intent of this.#intents) {
      const mark = intent.kind === 'create' ? this.#markOf(intent.resource) : undefined;
      if (intent.kind !== 'create' || mark === undefined) continue;
      const url = `${intent.type}?identifier=${encodeURIComponent(escapeValue(mark))}`;
      for (const found of resourcesIn((await this.#review(url))?.resource)) {
        const identity = identityOf(found);
        if (identity?.type === intent.type && this.#markOf(found) === mark)
          this.#ledger.created(this.#entryOf(identity));
      }
    }
  }

  #markOf(resource: Resource | undefined): string | undefined {
    const values = objectsOf(resource?.identifier).map(({ value }) => stringOf(value));
    return values.find((value) => value?.includes(this.#ledger.token));
  }
}
