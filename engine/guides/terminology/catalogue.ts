import { type JsonObject, objectsOf, type Resource } from '../../fhir/json-value.ts';
import type { Definitions } from '../guide.ts';
import { builtInCodeSystem } from './built-in-systems.ts';
import { absentCodeSystem, type CodeSystem, indexCodeSystem } from './code-system.ts';
import { implicitValueSet } from './implicit-value-sets.ts';
import { readValueSet, type ValueSet } from './value-set.ts';

/** Canonicals also come from the data, so a long-lived catalogue must not keep them all. */
const CANONICALS_KEPT = 20_000;

/** Finds value sets and code systems, and reads each one once. */
export class Catalogue {
  readonly #valueSets: Shelf<ValueSet>;
  readonly #codeSystems: Shelf<CodeSystem>;
  readonly #builtIn = new Map<string, CodeSystem>();

  constructor(definitions: Definitions) {
    this.#valueSets = new Shelf(definitions, 'ValueSet', readValueSet);
    this.#codeSystems = new Shelf(definitions, 'CodeSystem', indexCodeSystem);
  }

  valueSet(wanted: string | Resource, from: JsonObject | undefined): ValueSet | undefined {
    return typeof wanted === 'string' ? this.#valueSets.find(wanted, from) : this.#valueSets.read(wanted);
  }

  codeSystem(url: string, version: string | undefined, from: JsonObject | undefined): CodeSystem {
    const builtIn = this.#builtIn.get(url) ?? builtInCodeSystem(url);
    if (builtIn) {
      this.#builtIn.set(url, builtIn);
      return builtIn;
    }
    // A bar in `system` is part of a wrong URL, not a version.
    const found = url.includes('|') ? undefined : this.#codeSystems.find(version ? `${url}|${version}` : url, from);
    return found ?? absentCodeSystem(url, version);
  }
}

class Shelf<Item> {
  readonly #definitions: Definitions;
  readonly #type: string;
  readonly #index: (resource: Resource) => Item;
  readonly #items = new WeakMap<Resource, Item>();
  /** What each referring definition's canonicals were found to mean; null for nothing. */
  readonly #meanings = new WeakMap<object, Map<string, Item | null>>();

  constructor(definitions: Definitions, type: string, index: (resource: Resource) => Item) {
    this.#definitions = definitions;
    this.#type = type;
    this.#index = index;
  }

  read(resource: Resource): Item {
    let item = this.#items.get(resource);
    if (!item) this.#items.set(resource, (item = this.#index(resource)));
    return item;
  }

  find(canonical: string, from: JsonObject | undefined): Item | undefined {
    let meanings = this.#meanings.get(from ?? this);
    if (!meanings || meanings.size > CANONICALS_KEPT) this.#meanings.set(from ?? this, (meanings = new Map()));
    let item = meanings.get(canonical);
    if (item === undefined) {
      const contained = objectsOf(from?.contained).find(
        ({ resourceType, id, url }) =>
          resourceType === this.#type && (url === canonical || `#${String(id)}` === canonical),
      );
      const resource =
        (contained as Resource | undefined) ??
        this.#definitions.find(this.#type, canonical, from) ??
        (this.#type === 'ValueSet' ? implicitValueSet(canonical) : undefined);
      meanings.set(canonical, (item = resource ? this.read(resource) : null));
    }
    return item ?? undefined;
  }
}
