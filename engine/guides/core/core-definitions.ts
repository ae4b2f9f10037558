import { stringOf, type Resource } from '../../fhir/json-value.ts';
import type { TypeModel } from '../../fhir/type-model.ts';
import { fhirVersionOf, type FhirVersion } from '../../fhir/versions.ts';
import { splitCanonical, structureCanonical, versionMatches } from '../canonical.ts';
import type { SearchParameter, StructureDefinition } from '../conformance-types.ts';
import type { Definitions } from '../guide.ts';
import { StructureLibrary } from '../snapshot/structure-library.ts';
import { CoreModel, lineageOf } from './core-model.ts';
import { CorePack, PACK_NAMES } from './core-pack.ts';
import { crossVersionExtension } from './cross-version-extension.ts';

const TERMINOLOGY_TYPES = new Set(['CodeSystem', 'ValueSet']);

/**
 * A release with HL7's terminology and extension packs. Those took over content that the release first published
 * and have maintained it since, so they win unless a canonical asks for the release's version.
 */
class CoreDefinitions implements Definitions {
  readonly fhirVersion: FhirVersion;
  readonly model: TypeModel;
  readonly #core: CorePack;
  readonly #terminology: CorePack;
  readonly #extensions: CorePack;
  readonly #structures = new Map<string, StructureDefinition>();

  readonly #implied = new Map<string, StructureDefinition>();

  constructor(fhirVersion: FhirVersion) {
    const names = PACK_NAMES[fhirVersion];
    this.fhirVersion = fhirVersion;
    this.#core = new CorePack(names.core);
    this.#terminology = new CorePack(names.terminology);
    this.#extensions = new CorePack(names.extensions);
    this.model = new CoreModel(fhirVersion, this.#core);
  }

  find(resourceType: string, canonical: string): Resource | undefined {
    const { url, version } = splitCanonical(canonical);
    const inRelease = this.#core.find(resourceType, url);
    if (inRelease && isSettled(inRelease, version)) return inRelease;
    const implied = !inRelease && resourceType === 'StructureDefinition' && this.#crossVersionExtension(url);
    if (implied) return implied;

    const later = [this.#extensions.find(resourceType, url)];
    if (TERMINOLOGY_TYPES.has(resourceType) || url.startsWith('http://terminology.hl7.org/')) {
      later.unshift(this.#terminology.find(resourceType, url));
    }
    const candidates = [...later, inRelease].filter((resource) => resource !== undefined);
    if (version === undefined) return candidates.find(({ content }) => content !== 'not-present') ?? candidates[0];

    const exact = candidates.find((resource) => versionMatches(version, stringOf(resource.version)));
    if (exact) return exact;
    if (inRelease && fhirVersionOf(version) === this.fhirVersion) return inRelease;
    // Guides pin whichever edition of a pack they were built with, and the one edition at hand stands in for it.
    // Another version of a code system may hold other codes, so nothing stands in for that.
    if (resourceType === 'CodeSystem') return undefined;
    return resourceType === 'ValueSet' ? candidates[0] : candidates.find((resource) => resource !== inRelease);
  }

  structure(canonicalOrType: string): StructureDefinition | undefined {
    const known = this.#structures.get(canonicalOrType);
    if (known) return known;
    const found = this.find('StructureDefinition', structureCanonical(canonicalOrType)) as
      | StructureDefinition
      | undefined;
    if (found) this.#structures.set(canonicalOrType, found);
    return found;
  }

  #crossVersionExtension(url: string): StructureDefinition | undefined {
    const known = this.#implied.get(url);
    if (known) return known;
    const differential = crossVersionExtension(url, this, coreDefinitions);
    const built =
      differential &&
      new StructureLibrary(this, (canonical) => this.structure(canonical)).build(differential).structure;
    if (built) this.#implied.set(url, built);
    return built;
  }

  gapsIn(): readonly string[] {
    return [];
  }

  searchParameters(resourceType: string): SearchParameter[] {
    return lineageOf(resourceType, this.model).flatMap(
      (base) => this.#core.searchParameters(base) as SearchParameter[],
    );
  }
}

/** Whether no later pack can take this resource's place, which saves opening them. */
function isSettled(resource: Resource, version: string | undefined): boolean {
  if (version !== undefined) return resource.version === version;
  if (resource.resourceType !== 'StructureDefinition') return !TERMINOLOGY_TYPES.has(resource.resourceType);
  return resource.type !== 'Extension' || resource.derivation !== 'constraint';
}

// The releases never change, so every guide of one version shares what has been inflated.
const releases = new Map<FhirVersion, Definitions>();

export function coreDefinitions(version: FhirVersion): Definitions {
  const definitions = releases.get(version) ?? new CoreDefinitions(version);
  releases.set(version, definitions);
  return definitions;
}
