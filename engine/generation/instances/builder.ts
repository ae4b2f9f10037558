import { isObject, isResource, listOf } from '../../fhir/json-value.ts';
import type { JsonObject, JsonPrimitive, JsonValue } from '../../fhir/json-value.ts';
import type { StructureDefinition } from '../../guides/conformance-types.ts';
import type { Definitions } from '../../guides/guide.ts';
import { asLiteral } from '../../suites/placeholders.ts';
import type { ProfileCompiler } from '../../validation/profile/profile-compiler.ts';
import { adopt, claimedProfile, containsPattern, propertyValues, sliceFor } from './adopt.ts';
import { asEntryOf, defaultEntryType, relabelled } from './bundle-entries.ts';
import { isEmpty, legacyOf, mapParts, partAlong, partsIn, partsNamed, swapped, withPart, without } from './part.ts';
import type { Part } from './part.ts';
import { discriminatingChildren, fillersOf, placesIn } from './places.ts';
import type { Place } from './places.ts';
import { Slot } from './slot.ts';
import { preferredValue, suggest, suggestPrimitive } from './suggestions.ts';
import type { Sources } from './suggestions.ts';

/** How to make one value. With nothing given, the builder decides. */
export interface Recipe extends Partial<Omit<Place, 'slot'>> {
  /** Content to start from. What the profile demands is added. */
  given?: JsonValue;
  /** Add nothing to `given` but what the profile demands. */
  exact?: boolean;
  /** Put the value in the slot itself, even if its slicing is closed or its type is not allowed. */
  unsliced?: boolean;
  /** Ways of element names that must be present, because they put the value in its slice. */
  marks?: string[][];
}

/** Only a profile that demands itself gets this deep. */
const MAX_DEPTH = 24;

function merged(first: JsonValue | undefined, second: JsonValue | undefined): JsonValue | undefined {
  if (first === undefined || second === undefined) return first ?? second;
  if (Array.isArray(first)) return [...first, ...listOf(second).filter((item) => !containsPattern(first, [item]))];
  if (!isObject(first) || !isObject(second)) return first;
  const keys = [...new Set([...Object.keys(first), ...Object.keys(second)])];
  return Object.fromEntries(keys.map((key) => [key, merged(first[key], second[key])]));
}

function withStatedMarked(part: Part): Part {
  const { fixed, patterns } = part.shape;
  if (part.shape.isPrimitive || (fixed === undefined && patterns.length === 0)) return part;
  const text = JSON.stringify([fixed, patterns]);
  return mapParts(part, (each) =>
    each.value !== undefined && text.includes(JSON.stringify(each.value)) ? { ...each, stated: true } : each,
  );
}

/** Makes values from what a profile states. It does not read invariants, so its work may need repair. */
export class Builder {
  readonly sources: Sources;
  readonly definitions: Definitions;
  readonly #compiler: ProfileCompiler;
  readonly #rootSlot: Slot;
  #depth = 0;

  constructor(compiler: ProfileCompiler, sources: Sources) {
    this.#compiler = compiler;
    this.definitions = compiler.definitions;
    this.sources = sources;
    this.#rootSlot = new Slot(this.#compiler, []);
  }

  emptyResource(type: string, profile?: StructureDefinition, implied?: StructureDefinition): Part {
    return { slot: this.#rootSlot, shape: this.#rootSlot.shape(type, profile, implied), parts: [] };
  }

  resource(type: string, profile?: StructureDefinition, implied?: StructureDefinition): Part {
    const depth = this.#depth;
    this.#depth = 0;
    const bare = this.complete(this.claiming(this.emptyResource(type, profile, implied)));
    const entries = type === 'Bundle' && !partAlong(bare, 'entry') ? bare.shape.child('entry') : undefined;
    const part = entries && entries.max > 0 ? this.add(bare, entries) : bare;
    this.#depth = depth;
    return part;
  }

  places(slot: Slot, alsoTypes: readonly string[] = []): Place[] {
    return placesIn(slot, this.definitions, this.sources.referents, alsoTypes);
  }

  /** The parent with one more value in the slot, whatever the slot's maximum. */
  add(parent: Part, slot: Slot, recipe: Recipe = {}): Part {
    return withPart(parent, this.make(parent, slot, recipe));
  }

  /** The parent with just this value for the named element, if the profile allows the element. */
  set(parent: Part, name: string, given: JsonValue): Part {
    const slot = parent.shape.child(name);
    if (!slot || slot.max === 0) return parent;
    return this.add(without(parent, partsNamed(parent, name)), slot, { given, exact: true });
  }

  /** A Reference that points elsewhere, with its `type` kept in step. */
  pointed(reference: Part, text: string, type: string): Part {
    const isLiteral = reference.shape.child('reference')?.max !== 0;
    const next = this.set({ ...reference, assumes: undefined }, 'reference', text);
    const named = partAlong(next, 'display') ? this.set(next, 'display', `Test ${type}`) : next;
    return partAlong(named, 'type') || !isLiteral ? this.set(named, 'type', type) : named;
  }

  /** A value in the same place that holds this content instead, and what the profile demands besides. */
  refilled(part: Part, given: JsonValue): Part {
    const empty = { ...part, value: undefined, parts: [], assumes: undefined };
    return this.#fill(empty, undefined, { given, exact: true });
  }

  /** The Bundle with one more entry, in the slice that asks for this profile if there is one. */
  addEntry(bundle: Part, type: string, profile: StructureDefinition | undefined): Part {
    const inner = (slot: Slot): Slot | undefined => slot.shape('BackboneElement').child('resource');
    const asksForIt = (slot: Slot | undefined): boolean =>
      slot !== undefined && this.places(slot).some((place) => place.profile && place.profile === profile);
    const entries = bundle.shape.child('entry');
    const slot = entries?.slices.find((slice) => asksForIt(inner(slice))) ?? entries;
    const resourceSlot = slot && inner(slot);
    if (!slot || !resourceSlot) return bundle;
    const empty: Part = { slot, shape: slot.shape('BackboneElement'), parts: [] };
    const entry = this.complete(this.add(empty, resourceSlot, { type, profile }));
    return withPart(bundle, asEntryOf(bundle, entry, this));
  }

  make(parent: Part, wanted: Slot, recipe: Recipe = {}): Part {
    const { slot, type, profile } = this.#placeFor(parent, wanted, recipe);
    const empty: Part = { slot, shape: slot.shape(type, profile), parts: [], inherited: legacyOf(parent) };
    if (this.#depth > MAX_DEPTH) return empty;
    this.#depth += 1;
    const part = withStatedMarked(this.#fill(empty, parent, recipe));
    this.#depth -= 1;
    if (parent.shape.type === 'Bundle' && slot.name === 'entry') return asEntryOf(parent, part, this);
    // Siblings and nested items must not share an identifier.
    const rank = partsNamed(parent, slot.name).length;
    const label =
      rank > 0 || parent.slot.name === slot.name ? `${parent.slot.name === slot.name ? 'd' : 's'}${rank}` : '';
    if (slot.name !== 'contained' || isResource(recipe.given))
      return label && recipe.given === undefined ? relabelled(part, label) : part;
    return this.set(part, 'id', `${parent.slot.name === 'contained' ? 'nested' : 'contained'}-${rank + 1}`);
  }

  /** Adds each mandatory element and slice that is missing. */
  complete(part: Part, marks: string[][] = [], usual: JsonObject = {}): Part {
    let result = part;
    const fill = (slot: Slot, least: number, inner: string[][]): void => {
      for (const slice of slot.slices) fill(slice, Number(inner.length > 0 && slice.marksItself), []);
      const wanted = Math.min(Math.max(slot.min, least), slot.max);
      for (let count = partsIn(result, slot).length; count < wanted; count++) {
        result = this.add(result, slot, { marks: inner });
      }
    };
    for (const slot of part.shape.children) {
      const inner = marks.filter(([name]) => name === slot.name).map((names) => names.slice(1));
      fill(slot, Number(inner.length > 0 || usual[slot.name] !== undefined), inner);
    }
    return result;
  }

  /** Gives an empty element some child other than those named, since an empty element is never valid. */
  padded(part: Part, avoid: ReadonlySet<string> = new Set()): Part {
    if (!isEmpty(part)) return part;
    const slot = fillersOf(part.shape).find(({ name }) => !avoid.has(name));
    return slot ? this.add(part, slot) : part;
  }

  /** Names the resource's profile in `meta`, which is how a server knows what to hold it to. */
  claiming(resource: Part): Part {
    const { profile } = resource.shape;
    const metaSlot = resource.shape.child('meta');
    const slot = metaSlot?.shape('Meta').child('profile');
    if (!profile || !metaSlot || !slot || metaSlot.max === 0 || slot.max === 0) return resource;
    const old = partAlong(resource, 'meta');
    const meta = this.complete(old ?? { slot: metaSlot, shape: metaSlot.shape('Meta'), parts: [] });
    const url = asLiteral(profile.url);
    const claims = partsIn(meta, slot);
    const isClaimed = claims.some(({ value }) => String(value).split('|')[0] === url);
    const isStated = (claim: Part): boolean => claim.shape.fixed !== undefined || claim.shape.patterns.length > 0;
    const kept = without(meta, old ? [] : claims.filter((claim) => !isStated(claim)));
    const hasRoom = partsIn(kept, slot).length < slot.max;
    const next = isClaimed || !hasRoom ? meta : this.add(kept, slot, { given: url });
    return old ? swapped(resource, old, next) : withPart(resource, next);
  }

  #placeFor(parent: Part, slot: Slot, { type, profile, given, unsliced }: Recipe): Place {
    if (unsliced && type) return { slot, type, profile };
    if (isResource(given)) return { slot, type: given.resourceType, profile: claimedProfile(given, this.definitions) };
    const hinted = slot.holdsResource ? listOf(parent.hint?.resourceType).map(String) : [];
    const places = this.places(slot, type ? [type] : hinted).filter(
      (place) => (type ?? place.type) === place.type && (profile ?? place.profile) === place.profile,
    );
    // A value that is given was put in its slice by the caller, and a value out of place is what a mutation wants.
    const usable = given === undefined || slot.isChoice ? places : places.filter((place) => place.slot === slot);
    const hasRoom = (place: Place): boolean => partsIn(parent, place.slot).length < place.slot.max;
    return usable.find(hasRoom) ?? usable[0] ?? { slot, type: type ?? slot.types[0] ?? 'string', profile };
  }

  #fill(empty: Part, parent: Part | undefined, { given, exact, marks = [] }: Recipe): Part {
    const { slot, shape } = empty;
    if (shape.fixed !== undefined && !(exact && given !== undefined)) {
      const fixed = adopt(empty, asLiteral(shape.fixed), this.definitions);
      return shape.isPrimitive ? this.complete(fixed) : fixed;
    }
    const content = asLiteral(shape.patterns).reduce(merged, given);
    if (shape.isPrimitive) {
      if (content !== undefined) return this.complete({ ...empty, value: content as JsonPrimitive });
      return this.complete(suggestPrimitive(empty, preferredValue(empty, parent), this.sources.codes));
    }
    const object = isObject(content) ? content : {};
    const { usual, spare, assumes } = suggest(empty, parent, object, this.sources);
    const entryHint = parent?.shape.type === 'Bundle' && { resourceType: defaultEntryType(parent) };
    let part: Part = { ...empty, hint: { ...spare, ...usual, ...entryHint }, assumes };
    for (const { slot: element, type, value, companion } of propertyValues(shape, object)) {
      const slice = sliceFor(element, type, value);
      const child = this.make(part, slice, { type, given: value, exact });
      const bare = value === undefined ? { ...child, value } : child;
      part = withPart(part, isObject(companion) ? adopt(bare, companion, this.definitions) : bare);
    }
    if (shape.isResource && slot.name !== 'contained') part = this.claiming(part);
    const allMarks = [...marks, ...discriminatingChildren(slot, shape)].filter((names) => names.length > 0);
    part = this.complete(part, allMarks, exact ? {} : usual);
    const lacksContent = shape.type === 'Extension' && part.parts.every((child) => child.slot.name === 'url');
    const [filler] = lacksContent ? fillersOf(shape) : [];
    return filler ? this.add(part, filler) : this.padded(part);
  }
}
