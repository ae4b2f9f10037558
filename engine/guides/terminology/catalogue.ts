import { type JsonObject, objectsOf, type Resource } from '../../fhir/json-value.ts';
import type { Definitions } from '../guide.ts';
import { builtInCodeSystem } from './built-in-systems.ts';
import { absentCodeSystem, type CodeSystem, indexCodeSystem } from './code-system.ts';
import { readValueSet, type ValueSet } from './value-set.ts';

/** Finds value sets and code systems, and reads each one once. */
export class Catalogue {
  readonly #definitions: Definitions;
  readonly #valueSets = new WeakMap<Resource, ValueSet>();
  readonly #codeSystems = new WeakMap<Resource, CodeSystem>();
  readonly #builtIn = new Map<string, CodeSystem>();
  /** What each definition's canonicals were found to mean. */
  readonly #found = new WeakMap<object, Map<string, Resource | undefined>>();

  constructor(definitions: Definitions) {
    this.#definitions = definitions;
  }

  valueSet(wanted: string | Resource, from: JsonObject | undefined): ValueSet | undefined {
    const resource = typeof wanted === 'string' ? this.#find('ValueSet', wanted, from) : wanted;
    if (!resource) return undefined;
    let valueSet = this.#valueSets.get(resource);
    if (!valueSet) this.#valueSets.set(resource, (valueSet = readValueSet(resource)));
    return valueSet;
  }

  codeSystem(url: string, version: string | undefined, from: JsonObject | undefined): CodeSystem {
    const builtIn = this.#builtIn.get(url) ?? builtInCodeSystem(url);
    if (builtIn) {
      this.#builtIn.set(url, builtIn);
      return builtIn;
    }
    // A bar in `system` is part of a wrong URL, not a version.
    const resource = url.includes('|')
      ? undefined
      : this.#find('CodeSystem', version ? `${url}|${version}` : url, from);
    if (!resource) return absentCodeSystem(url, version);
    let system = this.#codeSystems.get(resource);
    if (!system) this.#codeSystems.set(resource, (system = indexCodeSystem(resource)));
    return system;
  }

  #find(type: 'ValueSet' | 'CodeSystem', canonical: string, from: JsonObject | undefined): Resource | undefined {
    let found = this.#found.get(from ?? this);
    if (!found) this.#found.set(from ?? this, (found = new Map()));
    let resource = found.get(canonical);
    if (resource?.resourceType === type) return resource;
    const contained = objectsOf(from?.contained).find(
      ({ resourceType, id, url }) => resourceType === type && (url === canonical || `#${String(id)}` === canonical),
    );
    resource = (contained as Resource | undefined) ?? this.#definitions.find(type, canonical, from);
    if (resource) found.set(canonical, resource);
    return resource;
  }
}
