import { isObject, listOf, objectsOf, type Resource, stringOf } from '../fhir/json-value.ts';
import { CORE_STRUCTURE_BASE } from '../guides/canonical.ts';
import type { ElementDefinition, StructureDefinition } from '../guides/conformance-types.ts';
import type { Guide } from '../guides/guide.ts';

function mustBeClaimed({ type, snapshot }: StructureDefinition): boolean {
  return snapshot.element.some(({ path, min = 0 }) => path === `${type}.meta.profile` && min > 0);
}

function targetsOf(element: ElementDefinition | undefined): string[] {
  return (element?.type ?? []).flatMap(({ targetProfile }) => targetProfile ?? []);
}

/** Decides which profiles a resource is held to. */
export class ProfilePolicy {
  readonly #guide: Guide;
  readonly #mandatory = new Map<string, string[]>();
  #partlyKnownTypes: Set<string> | undefined;

  constructor(guide: Guide) {
    this.#guide = guide;
    const servers = guide.capabilityStatements
      .flatMap(({ rest }) => objectsOf(rest))
      .filter(({ mode }) => mode === 'server');
    const globals = guide.files.flatMap(({ resource }) =>
      resource.resourceType === 'ImplementationGuide' ? objectsOf(resource.global) : [],
    );
    // Several statements describe different kinds of server, so what one of them demands need not hold here.
    const entries = servers.length === 1 ? objectsOf(servers[0]?.resource) : [];
    for (const { type, profile } of [...entries, ...globals]) {
      if (typeof type !== 'string' || typeof profile !== 'string' || !this.#isProfile(profile)) continue;
      this.#mandatory.set(type, [...(this.#mandatory.get(type) ?? []), profile]);
    }
  }

  /** The known profiles in `meta.profile`. */
  claimedBy({ meta }: Resource): string[] {
    return listOf(isObject(meta) ? meta.profile : undefined)
      .map((url) => stringOf(url) ?? '')
      .filter((url) => this.#isProfile(url));
  }

  profilesFor(resource: Resource): string[] {
    const type = resource.resourceType;
    const stated = [...new Set([...this.claimedBy(resource), ...(this.#mandatory.get(type) ?? [])])];
    return stated.length > 0 ? stated : this.#implied(type);
  }

  #isProfile(url: string): boolean {
    return url.includes(':') && this.#guide.definitions.structure(url)?.derivation === 'constraint';
  }

  /** A guide's only profile of a type applies unclaimed, unless the guide shows that it expects others of the type. */
  #implied(type: string): string[] {
    const [only, second] = this.#guide.profiles.filter((profile) => profile.type === type);
    if (!only || second || mustBeClaimed(only)) return [];
    this.#partlyKnownTypes ??= new Set(this.#guide.profiles.flatMap((profile) => this.#typesOfAbsentTargets(profile)));
    return this.#partlyKnownTypes.has(type) ? [] : [only.url];
  }

  #typesOfAbsentTargets(profile: StructureDefinition): string[] {
    const { definitions } = this.#guide;
    const coreElements = definitions.structure(profile.type)?.snapshot.element ?? [];
    return profile.snapshot.element
      .filter((element) => targetsOf(element).some((url) => !definitions.structure(url, profile)))
      .flatMap(({ path }) => targetsOf(coreElements.find((element) => element.path === path)))
      .map((url) => url.replace(CORE_STRUCTURE_BASE, ''));
  }
}
