import type { JsonObject, JsonPrimitive, JsonValue, Resource } from '../../fhir/json-value.ts';
import type { JsonPath } from '../../fhir/parsed-resource.ts';
import { choiceName } from '../../guides/element-types.ts';
import type { Bound, Shape, Slot } from './slot.ts';

/** A value in an instance under construction. Parts never change, so a search can branch at no cost. */
export interface Part {
  readonly slot: Slot;
  readonly shape: Shape;
  /** Suite text, so it may hold placeholders. */
  readonly value?: JsonPrimitive;
  readonly parts: readonly Part[];
  /** Values for children added later that agree with those already there, such as a code's display. */
  readonly hint?: JsonObject;
  /** Those of a CodeableConcept or CodeableReference that holds this part. */
  readonly inherited?: { bindings: Bound[]; targets: string[][] };
  readonly assumes?: string;
  /** Whether an ancestor's fixed value or pattern dictates this value. */
  readonly stated?: boolean;
  /** The part that a test is about, which repairs must leave in place. */
  readonly pinned?: boolean;
  /** A value that a test family chose, which nothing may alter. */
  readonly chosen?: boolean;
}

/** Indexes into `parts`, from the root down. */
export type Address = readonly number[];

function propertyOf({ slot, shape }: Part): string {
  return slot.isChoice ? choiceName(slot.name, shape.type) : slot.name;
}

export function partsNamed(parent: Part, name: string): Part[] {
  return parent.parts.filter((part) => part.slot.name === name);
}

export function partsIn(parent: Part, slot: Slot): Part[] {
  return parent.parts.filter((part) => part.slot.isWithin(slot));
}

/** The first part down a way of element names. */
export function partAlong(parent: Part | undefined, ...names: string[]): Part | undefined {
  return names.reduce((part, name) => part?.parts.find((child) => child.slot.name === name), parent);
}

export function textAlong(parent: Part | undefined, ...names: string[]): string | undefined {
  const value = partAlong(parent, ...names)?.value;
  return typeof value === 'string' ? value : undefined;
}

export function bindingsOf({ shape, inherited }: Part): Bound[] {
  const all = [...shape.bindings, ...(inherited?.bindings ?? [])];
  return all.sort((first, second) => Number(second.strength === 'required') - Number(first.strength === 'required'));
}

export function targetsOf({ shape, inherited }: Part): string[][] {
  const own = shape.targets.filter((targets) => !inherited || !targets[0]?.endsWith('/Resource'));
  return [...own, ...(inherited?.targets ?? [])];
}

/** What a child of this part inherits from it. */
export function legacyOf(parent: Part | undefined): Part['inherited'] {
  const passesOn = parent?.shape.type === 'CodeableConcept' || parent?.shape.type === 'CodeableReference';
  return passesOn ? { bindings: bindingsOf(parent), targets: targetsOf(parent) } : undefined;
}

export function isEmpty(part: Part): boolean {
  return part.value === undefined && !part.shape.isResource && part.parts.every(({ slot }) => slot.name === 'id');
}

/** Slices go in the profile's order and before other values, which suits ordered and open-at-end slicings. */
export function withPart(parent: Part, child: Part): Part {
  const rank = ({ slot }: Part): number => (slot.sliced ? slot.element.family.indexOf(slot) : Infinity);
  const index = parent.parts.findIndex((part) => part.slot.name === child.slot.name && rank(part) > rank(child));
  return { ...parent, parts: parent.parts.toSpliced(index < 0 ? parent.parts.length : index, 0, child) };
}

export function without(parent: Part, unwanted: readonly Part[]): Part {
  return { ...parent, parts: parent.parts.filter((part) => !unwanted.includes(part)) };
}

export function swapped(parent: Part, old: Part, next: Part): Part {
  return old === next ? parent : { ...parent, parts: parent.parts.with(parent.parts.indexOf(old), next) };
}

/** The root and each part down to the address. */
export function lineOf(root: Part, address: Address): Part[] {
  const line = [root];
  for (const index of address) {
    const next = line.at(-1)?.parts[index];
    if (next) line.push(next);
  }
  return line;
}

export function partAt(root: Part, address: Address): Part {
  return lineOf(root, address).at(-1) ?? root;
}

export function replacedAt(root: Part, address: Address, next: Part): Part {
  const [index, ...rest] = address;
  const child = index === undefined ? undefined : root.parts[index];
  return child ? swapped(root, child, replacedAt(child, rest, next)) : next;
}

/** Takes with it each ancestor that it leaves empty. */
export function removedAt(root: Part, address: Address): Part {
  const above = address.slice(0, -1);
  const parent = without(partAt(root, above), [partAt(root, address)]);
  return isEmpty(parent) && above.length > 0 ? removedAt(root, above) : replacedAt(root, above, parent);
}

export function* everyPart(root: Part, address: Address = []): Generator<{ part: Part; address: Address }> {
  yield { part: root, address };
  for (const [index, child] of root.parts.entries()) yield* everyPart(child, [...address, index]);
}

export function sizeOf(root: Part): number {
  return root.parts.reduce((size, part) => size + sizeOf(part), 1);
}

export function pinnedAddresses(root: Part): Address[] {
  const found: Address[] = root.pinned ? [[]] : [];
  root.parts.forEach((child, index) => {
    if (child.pinned || child.parts.length > 0)
      for (const below of pinnedAddresses(child)) found.push([index, ...below]);
  });
  return found;
}

/** Applies the change from the leaves up. */
export function mapParts(root: Part, change: (part: Part) => Part): Part {
  const parts = root.parts.map((part) => mapParts(part, change));
  return change(parts.every((part, index) => part === root.parts[index]) ? root : { ...root, parts });
}

/** The deepest part on the way to a place in the JSON form. */
export function addressOf(root: Part, path: JsonPath): Address {
  const [key, second] = path;
  if (typeof key !== 'string') return [];
  const siblings = root.parts.filter((part) => propertyOf(part) === key.replace(/^_/, ''));
  const isIndexed = typeof second === 'number';
  const child = isIndexed ? siblings[second] : siblings.find((part) => !part.slot.repeats);
  return child ? [root.parts.indexOf(child), ...addressOf(child, path.slice(isIndexed ? 2 : 1))] : [];
}

// A pure memo: parts never change, and most of a mutant is its twin.
const rendered = new WeakMap<Part, JsonObject>();

function propertiesOf(part: Part): JsonObject {
  const known = rendered.get(part);
  if (known) return known;
  const json: JsonObject = part.shape.isResource ? { resourceType: part.shape.type } : {};
  const order = part.shape.children;
  const sorted = part.parts.toSorted((a, b) => order.indexOf(a.slot.element) - order.indexOf(b.slot.element));
  for (const [name, siblings] of Map.groupBy(sorted, propertyOf)) {
    const write = (key: string, values: JsonValue[]): void => {
      if (values.some((value) => value !== null)) json[key] = siblings[0]?.slot.repeats ? values : values[0];
    };
    write(name, siblings.map(jsonOf));
    const companions = siblings.map((each) => (each.shape.isPrimitive && each.parts[0] ? propertiesOf(each) : null));
    write(`_${name}`, companions);
  }
  rendered.set(part, json);
  return json;
}

export function jsonOf(part: Part): JsonValue {
  return part.shape.isPrimitive ? (part.value ?? null) : propertiesOf(part);
}

export function resourceOf(root: Part): Resource {
  return propertiesOf(root) as Resource;
}

export function assumptionsOf(root: Part): string[] {
  return [...new Set(everyPart(root).flatMap(({ part }) => (part.assumes ? [part.assumes] : [])))];
}
