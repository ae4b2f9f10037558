import { objectsOf, type JsonObject, type Resource } from '../fhir/json-value.ts';
import type { TypeModel } from '../fhir/type-model.ts';
import type { FhirVersion } from '../fhir/versions.ts';
import { CORE_STRUCTURE_BASE, splitCanonical, versionMatches } from './canonical.ts';
import type { SearchParameter, StructureDefinition } from './conformance-types.ts';
import { coreDefinitions } from './core/core-definitions.ts';
import { lineageOf } from './core/core-model.ts';
import type { Definitions } from './guide.ts';
import { PackageContents } from './package-contents.ts';
import type { FhirPackage } from './packages/fhir-package.ts';
import { StructureLibrary, type BuiltStructure } from './snapshot/structure-library.ts';

type Graph = ReadonlyMap<FhirPackage, readonly FhirPackage[]>;

/** Packages over a core release. A definition's references resolve in its own package and dependencies first. */
export class GuideDefinitions implements Definitions {
  readonly fhirVersion: FhirVersion;
  readonly model: TypeModel;
  readonly #core: Definitions;
  readonly #graph: Graph;
  readonly #contents = new Map<FhirPackage, PackageContents>();
  readonly #owners = new WeakMap<JsonObject, FhirPackage>();
  readonly #searchOrders = new Map<FhirPackage | undefined, PackageContents[]>();
  readonly #gaps = new WeakMap<StructureDefinition, readonly string[]>();
  readonly #searchParameters = new Map<string, SearchParameter[]>();
  readonly #library: StructureLibrary;

  /** The graph lists the packages in order of precedence, starting with the guide under test. */
  constructor(fhirVersion: FhirVersion, graph: Graph) {
    this.fhirVersion = fhirVersion;
    this.#core = coreDefinitions(fhirVersion);
    this.model = this.#core.model;
    this.#graph = graph;
    this.#library = new StructureLibrary(this.#core, (canonical, from) => this.#findStructure(canonical, from));
  }

  find(resourceType: string, canonical: string, from?: JsonObject): Resource | undefined {
    if (canonical.startsWith('#')) return this.#findContained(resourceType, canonical.slice(1), from);
    const { url, version } = splitCanonical(canonical);
    // A contained resource has no existence outside its container, so only that can name it by its URL.
    const inside = from?.contained && objectsOf(from.contained).find((each) => each.url === url)?.id;
    const contained = typeof inside === 'string' ? this.#findContained(resourceType, inside, from) : undefined;
    if (contained) return contained;
    const files = this.#searchOrder(from).flatMap((contents) => contents.withUrl(resourceType, url));
    const file =
      version === undefined
        ? files[0]
        : (files.find(({ entry }) => entry.version === version) ??
          files.find(({ entry }) => versionMatches(version, entry.version)) ??
          files.find(({ entry }) => entry.version === undefined));
    // A code system that only names itself must not hide one that lists its codes.
    if (file && file.resource.content !== 'not-present') return file.resource;
    return this.#core.find(resourceType, canonical) ?? file?.resource;
  }

  structure(canonicalOrType: string, from?: JsonObject): StructureDefinition | undefined {
    const resource = this.#findStructure(canonicalOrType, from);
    if (!resource || !this.#owners.has(resource)) return resource as StructureDefinition | undefined;
    return this.build(resource).structure;
  }

  gapsIn(structure: StructureDefinition): readonly string[] {
    return this.#gaps.get(structure) ?? [];
  }

  searchParameters(resourceType: string): SearchParameter[] {
    const known = this.#searchParameters.get(resourceType);
    if (known) return known;
    const lineage = lineageOf(resourceType, this.model);
    const own = this.#searchOrder(undefined)
      .flatMap(({ files }) => files.filter(({ entry }) => entry.bases?.some((base) => lineage.includes(base))))
      .map(({ resource }) => resource)
      .filter(isSearchParameter);
    const all = [...own, ...this.#core.searchParameters(resourceType)];
    this.#searchParameters.set(resourceType, all);
    return all;
  }

  /** A package's StructureDefinition with its snapshot, and what went wrong in making it. */
  build(resource: Resource): BuiltStructure {
    const built = this.#library.build(resource);
    const owner = this.#owners.get(resource);
    if (built.structure && owner && !this.#gaps.has(built.structure)) {
      this.#gaps.set(built.structure, built.gaps);
      this.#owners.set(built.structure, owner);
    }
    return built;
  }

  contentsOf(source: FhirPackage): PackageContents {
    const contents =
      this.#contents.get(source) ??
      new PackageContents(source, this.fhirVersion, (resource) => this.#owners.set(resource, source));
    this.#contents.set(source, contents);
    return contents;
  }

  #findStructure(canonicalOrType: string, from: JsonObject | undefined): Resource | undefined {
    if (!/[:#]/.test(canonicalOrType))
      return this.#core.structure(canonicalOrType) ?? this.find('StructureDefinition', canonicalOrType, from);
    // No package replaces a type of the release itself.
    const isCoreType =
      canonicalOrType.startsWith(CORE_STRUCTURE_BASE) &&
      this.model.childrenOf(canonicalOrType.slice(CORE_STRUCTURE_BASE.length));
    return isCoreType ? this.#core.structure(canonicalOrType) : this.find('StructureDefinition', canonicalOrType, from);
  }

  #findContained(resourceType: string, id: string, container: JsonObject | undefined): Resource | undefined {
    const found = objectsOf(container?.contained).find(
      (resource) => resource.resourceType === resourceType && resource.id === id,
    );
    const owner = container && this.#owners.get(container);
    if (!found || (!owner && resourceType === 'StructureDefinition')) return undefined;
    if (owner) this.#owners.set(found, owner);
    return found as Resource;
  }

  #searchOrder(from: JsonObject | undefined): PackageContents[] {
    const owner = (from && this.#owners.get(from)) ?? this.#graph.keys().next().value;
    const known = this.#searchOrders.get(owner);
    if (known) return known;
    // An excerpt gives way to the full package, even for its own references.
    const nearestFirst = new Set(owner && owner.manifest?.excerptOf === undefined ? [owner] : []);
    for (const source of nearestFirst) this.#graph.get(source)?.forEach((dependency) => nearestFirst.add(dependency));
    const order = [...new Set([...nearestFirst, ...this.#graph.keys()])].map((source) => this.contentsOf(source));
    this.#searchOrders.set(owner, order);
    return order;
  }
}

function isSearchParameter(resource: Resource): resource is SearchParameter {
  const { url, code, type, base, expression = '', target = [], component = [] } = resource;
  return (
    [url, code, type, expression].every((value) => typeof value === 'string') &&
    [base, target, component].every(Array.isArray)
  );
}
