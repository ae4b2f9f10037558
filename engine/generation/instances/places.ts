import { splitCanonical } from '../../guides/canonical.ts';
import type { StructureDefinition } from '../../guides/conformance-types.ts';
import type { Definitions } from '../../guides/guide.ts';
import type { Referents } from './referents.ts';
import type { Shape, Slot } from './slot.ts';

/** One way to fill a slot. */
export interface Place {
  slot: Slot;
  type: string;
  profile?: StructureDefinition;
}

/** Types whose plain values every server understands and which need nothing else on the server. */
const EASY_TYPES = ['CodeableConcept', 'dateTime', 'Quantity', 'string', 'boolean', 'code', 'Coding', 'Period'];

function difficultyOf(type: string): number {
  if (type === 'Reference' || type === 'canonical') return EASY_TYPES.length + 1;
  return EASY_TYPES.includes(type) ? EASY_TYPES.indexOf(type) : EASY_TYPES.length;
}

export function easiestFirst(types: readonly string[]): string[] {
  return types.toSorted((first, second) => difficultyOf(first) - difficultyOf(second));
}

function knownProfiles(slot: Slot, type: string, definitions: Definitions): StructureDefinition[] {
  return slot.profilesOf(type).flatMap((url) => definitions.structure(url, slot.nodes[0]?.structure) ?? []);
}

function resourcePlaces(slot: Slot, definitions: Definitions, referents: Referents, also: readonly string[]): Place[] {
  return slot.types.flatMap((code): Place[] => {
    const profiles = knownProfiles(slot, code, definitions);
    if (profiles.length > 0) {
      const rank = ({ type }: StructureDefinition): number => Number(!also.includes(type));
      return profiles.sort((a, b) => rank(a) - rank(b)).map((profile) => ({ slot, type: profile.type, profile }));
    }
    const { resourceTypes } = definitions.model;
    const types = resourceTypes.has(code)
      ? [code]
      : [...also.filter((type) => resourceTypes.has(type)), 'Organization'];
    // A contained resource claims no profile, so the plain type will do.
    return types.map((type) => ({
      slot,
      type,
      profile: slot.name === 'contained' ? undefined : referents.profilesOf(type)[0],
    }));
  });
}

function ownPlaces(slot: Slot, definitions: Definitions): Place[] {
  return easiestFirst(slot.types).flatMap((type): Place[] => {
    const profiles = slot.profilesOf(type).length > 1 ? knownProfiles(slot, type, definitions) : [];
    return profiles.length > 0 ? profiles.map((profile) => ({ slot, type, profile })) : [{ slot, type }];
  });
}

/** The ways to fill the slot itself and then its slices. `also` offers resource types for a slot that takes any. */
export function placesIn(slot: Slot, definitions: Definitions, referents: Referents, also: readonly string[]): Place[] {
  const own = slot.holdsResource ? resourcePlaces(slot, definitions, referents, also) : ownPlaces(slot, definitions);
  const sliced = slot.slices
    .filter((slice) => slice.max > 0)
    .flatMap((slice) => placesIn(slice, definitions, referents, also));
  if (slot.isClosed) return sliced;
  // A value of a type that has its own slice is in that slice, like it or not.
  const isTaken = ({ type }: Place): boolean => slot.slices.some((slice) => slice.types.includes(type));
  if (slot.isChoice) return [...sliced, ...own.filter((place) => !isTaken(place))];
  return slot.name === 'extension' ? [...sliced, ...own] : [...own, ...sliced];
}

/** Where an extension with this URL goes: in its slice, or else among the others with its own definition. */
export function extensionPlace(shape: Shape, url: string, definitions: Definitions): Place | undefined {
  const slot = shape.child('extension');
  const isFor = (slice: Slot): boolean =>
    slice.profilesOf('Extension').some((profile) => splitCanonical(profile).url === url) ||
    slice.shape('Extension').child('url')?.shape('uri').fixed === url;
  const slice = slot?.slices.find(isFor);
  if (slice) return { slot: slice, type: 'Extension' };
  return slot && { slot, type: 'Extension', profile: definitions.structure(url) };
}

/** The optional children that can keep an element from being empty, least troublesome first. */
export function fillersOf(shape: Shape): Slot[] {
  const cost = (slot: Slot): number => {
    if (slot.name === 'extension') return shape.type === 'Extension' && slot.slices.length > 0 ? -1 : 100;
    return slot.types.includes('string') ? 0 : 1 + Math.min(...slot.types.map(difficultyOf));
  };
  const isUsable = ({ name, max }: Slot): boolean =>
    max > 0 && name !== 'id' && name !== 'modifierExtension' && !(name === 'url' && shape.type === 'Extension');
  return shape.children.filter(isUsable).sort((first, second) => cost(first) - cost(second));
}

/** A discriminator's path as element names, as far as it stays inside the value. */
export function namesInDiscriminator(path: string): string[] {
  const inside = path
    .replaceAll(/\bextension\([^)]*\)/g, 'extension')
    .replaceAll(/\.?(ofType|as)\([^)]*\)/g, '')
    .replace(/\.?resolve\(\).*/, '');
  return inside.split('.').filter((name) => name !== '$this' && name !== '');
}

/** The children that a value needs in order to be recognised as this slice, even where they are optional. */
export function discriminatingChildren(slot: Slot, shape: Shape): string[][] {
  return slot.discriminators
    .filter(({ type }) => type !== 'exists' && type !== 'position')
    .map(({ path }) => namesInDiscriminator(path))
    .filter(([name]) => name !== undefined && shape.child(name) !== undefined);
}
