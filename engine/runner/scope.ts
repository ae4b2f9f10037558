import type { Resource } from '../fhir/json-value.ts';
import { fillPlaceholders, MADE_UP_NAMES, type Placeholder } from '../suites/placeholders.ts';
import { metaOf, referenceTo, type Answer, type Identity } from './answer.ts';
import type { MadeUp } from './made-up-values.ts';
import { TestEnded } from './test-ended.ts';

/** A resource on the server that a fixture or a step has given a name. */
export interface Named {
  identity?: Identity;
  /** As it was sent (but with the server's id in place of one that was offered), or else as it was read. */
  resource?: Resource;
  etag?: string;
  lastUpdated?: string;
  madeUp?: MadeUp;
  /** By `performance.now()`, if the run wrote it. */
  writtenAt?: number;
}

export function namedFrom(answer: Answer, identity: Identity | undefined, sent?: Resource, madeUp?: MadeUp): Named {
  const { etag } = answer.headers;
  const version = identity?.version ?? metaOf(answer.resource, 'versionId') ?? /"(.+)"/.exec(etag ?? '')?.[1];
  return {
    identity: identity && { ...identity, version },
    resource: sent?.id !== undefined && identity ? { ...sent, id: identity.id } : (sent ?? answer.resource),
    etag: etag ?? (version && `W/"${version}"`),
    lastUpdated: metaOf(answer.resource, 'lastUpdated'),
    madeUp,
    writtenAt: sent && performance.now(),
  };
}

interface RunValues {
  token: string;
  baseUrl: string;
  inputs: ReadonlyMap<string, string>;
}

function mistake(problem: string): TestEnded {
  return new TestEnded('error', 'The test has a mistake in it', problem);
}

/** The names and made-up values of one test, twin or shared fixture. */
export class Scope {
  readonly names = new Map<string, Named | string>();
  readonly madeUp: MadeUp;
  readonly #run: RunValues;
  readonly #now = new Date().toISOString();

  constructor(run: RunValues, madeUp: MadeUp) {
    this.#run = run;
    this.madeUp = madeUp;
  }

  fill<Value>(value: Value, madeUp = this.madeUp): Value {
    return fillPlaceholders(value, (placeholder) => this.#valueOf(placeholder, madeUp));
  }

  named(name: string): Named {
    const named = this.names.get(name);
    if (typeof named === 'object') return named;
    throw mistake(`"${name}" names no resource. For a plain "\${", write "\${$}{".`);
  }

  identityOf(name: string): Identity {
    return this.#given(name, 'id', this.named(name).identity);
  }

  #valueOf({ text, name, field }: Placeholder, madeUp: MadeUp): string {
    if (MADE_UP_NAMES.has(name)) return madeUp(text);
    if (text === 'run') return this.#run.token;
    if (text === 'base') return this.#run.baseUrl;
    if (text === 'now') return this.#now;
    if (text === 'today') return this.#now.slice(0, 10);
    if (name === 'input') return this.#input(field ?? '');
    const saved = this.names.get(text);
    if (typeof saved === 'string') return saved;
    return field === undefined ? referenceTo(this.identityOf(text)) : this.#fieldOf(name, field);
  }

  #fieldOf(name: string, field: string): string {
    const named = this.named(name);
    if (field === 'id') return this.identityOf(name).id;
    if (field === 'url') return `${this.#run.baseUrl}/${referenceTo(this.identityOf(name))}`;
    if (field === 'versionId') return this.#given(name, field, named.identity?.version);
    if (field === 'etag' || field === 'lastUpdated') return this.#given(name, field, named[field]);
    if (named.madeUp && MADE_UP_NAMES.has(field.split(':')[0] ?? '')) return named.madeUp(field);
    throw mistake(`"${name}" has no field "${field}". It has id, url, versionId, etag and lastUpdated.`);
  }

  #given<Value>(name: string, field: string, value: Value | undefined): Value {
    if (value !== undefined) return value;
    const summary = `The server did not give the ${field} of a resource`;
    throw new TestEnded('inconclusive', summary, `The server did not give the ${field} of "${name}".`);
  }

  #input(name: string): string {
    const value = this.#run.inputs.get(name);
    if (value !== undefined) return value;
    throw new TestEnded('inconclusive', 'An input is missing', `The run was given no value for the input "${name}".`);
  }
}
