import type { Resource } from '../fhir/json-value.ts';
import type { SearchSource } from '../search/searcher.ts';

export interface Version {
  type: string;
  id: string;
  versionId: string;
  lastUpdated: string;
  method: 'POST' | 'PUT' | 'DELETE';
  /** Whether this version brought the resource into being. */
  isCreation: boolean;
  /** Absent from a deletion. Never changed once stored. */
  resource?: Resource;
}

/** Every version of every resource, in memory. */
export class ResourceStore implements SearchSource {
  readonly #log: Version[] = [];
  readonly #versions = new Map<string, Version[]>();
  readonly #current = new Map<string, Map<string, Resource>>();
  readonly #written = new Map<string, Resource[]>();

  types(): Iterable<string> {
    return this.#current.keys();
  }

  all(type: string): Iterable<Resource> {
    return this.#current.get(type)?.values() ?? [];
  }

  read(type: string, id: string): Resource | undefined {
    return this.#current.get(type)?.get(id);
  }

  written(type: string): Resource[] {
    const written = this.#written.get(type) ?? [];
    this.#written.set(type, written);
    return written;
  }

  /** Oldest first. */
  versionsOf(type: string, id: string): readonly Version[] {
    return this.#versions.get(`${type}/${id}`) ?? [];
  }

  /** All writes, oldest first. */
  get log(): readonly Version[] {
    return this.#log;
  }

  append(version: Version): void {
    const key = `${version.type}/${version.id}`;
    const versions = this.#versions.get(key) ?? [];
    versions.push(version);
    this.#versions.set(key, versions);
    this.#log.push(version);
    if (version.resource) this.written(version.type).push(version.resource);
    this.#refresh(version);
  }

  /** Undoes all but the first `length` writes of the log. */
  rollBackTo(length: number): void {
    for (const version of this.#log.splice(length).toReversed()) {
      this.#versions.get(`${version.type}/${version.id}`)?.pop();
      this.#refresh(version);
    }
  }

  #refresh({ type, id }: Version): void {
    const ofType = this.#current.get(type) ?? new Map<string, Resource>();
    this.#current.set(type, ofType);
    const resource = this.versionsOf(type, id).at(-1)?.resource;
    if (resource) ofType.set(id, resource);
    else ofType.delete(id);
  }
}
