import { splitCanonical } from '../../guides/canonical.ts';
import type { StructureDefinition } from '../../guides/conformance-types.ts';
import type { Guide } from '../../guides/guide.ts';
import type { Expectations } from '../expectations.ts';

/** Something that a reference may point to. */
export interface Referent {
  /** A profile's URL, or a type. */
  key: string;
  type: string;
  assumes?: string;
}

/** These need little else to exist, and nearly every server stores them. */
const LIGHT_TYPES = ['Patient', 'Practitioner', 'Organization', 'Location', 'Medication', 'Encounter', 'Condition'];

/** Decides which kind of resource stands behind a reference. */
export class Referents {
  readonly #guide: Guide;
  readonly #expectations: Expectations;
  readonly #profiles: Map<string, StructureDefinition[]>;
  readonly #exampleTypes: Set<string>;

  constructor(guide: Guide, expectations: Expectations) {
    this.#guide = guide;
    this.#expectations = expectations;
    this.#exampleTypes = new Set(guide.examples.map(({ resource }) => resource.resourceType));
    const weighed = guide.profiles.map((profile) => ({ profile, weight: this.#weightOf(profile) }));
    const lightestFirst = weighed.sort((first, second) => first.weight - second.weight).map(({ profile }) => profile);
    this.#profiles = Map.groupBy(lightestFirst, (profile) => profile.type);
  }

  /** The guide's profiles of the type, plainest first. */
  profilesOf(type: string): StructureDefinition[] {
    return this.#profiles.get(type) ?? [];
  }

  /** Whether a server that follows the guide can be expected to store such a resource. */
  isServed({ key, type, assumes }: Referent): boolean {
    if (type === 'Patient' || this.#profiles.has(type) || this.#expectations.types.has(type)) return true;
    // With no statement to go by, naming a profile of the type or giving an example of it is taken to say so.
    return !this.#expectations.statement && (key !== type || assumes !== undefined || this.#exampleTypes.has(type));
  }

  /** What the narrowest list of targets allows, best first. */
  allowedBy(targets: readonly string[][]): Referent[] {
    const referents = (targets[0] ?? ['Resource']).flatMap((target) => this.#referentsFor(target, targets.slice(1)));
    const isAllowedBy = (list: string[], type: string): boolean =>
      list.some((target) => [undefined, 'Resource', type].includes(this.#guide.definitions.structure(target)?.type));
    return this.bestFirst(referents.filter(({ type }) => targets.slice(1).every((list) => isAllowedBy(list, type))));
  }

  bestFirst(referents: Referent[]): Referent[] {
    const cost = (referent: Referent): number => {
      const { type, assumes } = referent;
      const lightness = LIGHT_TYPES.includes(type) ? LIGHT_TYPES.indexOf(type) : LIGHT_TYPES.length;
      return (this.isServed(referent) ? 0 : 200) + (assumes ? 100 : 0) + lightness;
    };
    return referents.toSorted((first, second) => cost(first) - cost(second));
  }

  anyType(): Referent[] {
    return [...new Set([...LIGHT_TYPES, ...this.#profiles.keys()])].map((type) => ({ key: type, type }));
  }

  #referentsFor(target: string, wider: readonly string[][]): Referent[] {
    const structure = this.#guide.definitions.structure(target);
    if (!structure) return this.#guessAt(target, wider);
    const { type, url } = structure;
    if (!this.#guide.definitions.model.resourceTypes.has(type)) return this.anyType();
    if (structure.derivation !== 'constraint') return [{ key: type, type }];
    // The server may hold all resources of the type to the guide's own, narrower profile.
    const own = this.profilesOf(type);
    const narrower = own.includes(structure) ? undefined : own.find((profile) => this.#derivesFrom(profile, url));
    return [...(narrower ? [{ key: narrower.url, type }] : []), { key: url, type }];
  }

  /** An absent profile's name usually holds its type. */
  #guessAt(target: string, wider: readonly string[][]): Referent[] {
    const allowed = this.allowedBy(wider).map(({ type }) => type);
    const name = (splitCanonical(target).url.split('/').at(-1) ?? '').toLowerCase();
    const isOpen = wider[0]?.some((url) => url.endsWith('/Resource')) ?? true;
    const [named] = (isOpen ? [...this.#guide.definitions.model.resourceTypes] : allowed)
      .filter((type) => name.includes(type.toLowerCase()))
      .sort((first, second) => second.length - first.length);
    const type = named ?? allowed[0];
    const assumes = `it refers to a plain ${type}, because the profile ${target} is absent`;
    return type === undefined ? [] : [{ key: type, type, assumes }];
  }

  #derivesFrom(profile: StructureDefinition, url: string): boolean {
    const base = profile.baseDefinition && this.#guide.definitions.structure(profile.baseDefinition, profile);
    return base ? base.url === url || this.#derivesFrom(base, url) : false;
  }

  #weightOf(profile: StructureDefinition): number {
    // A statement's `profile` holds for every resource of the type.
    const enforced = this.#expectations.types.get(profile.type)?.entry.profile;
    if (typeof enforced === 'string' && splitCanonical(enforced).url === profile.url) return -1;
    return profile.snapshot.element.filter(({ min = 0 }) => min > 0).length + (profile.abstract ? 1000 : 0);
  }
}
