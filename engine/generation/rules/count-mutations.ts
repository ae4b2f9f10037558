import { relabelled } from '../instances/bundle-entries.ts';
import { partsIn, partsNamed, withPart, without } from '../instances/part.ts';
import type { Part } from '../instances/part.ts';
import { easiestFirst, namesInDiscriminator } from '../instances/places.ts';
import { routeTo, slotAt } from '../instances/routes.ts';
import type { Slot } from '../instances/slot.ts';
import { labelOf } from './mutation.ts';
import type { Mutation, Site } from './mutation.ts';
import { alterations } from './value-mutations.ts';

/** A maximum above this would take a request too large to be a fair test. */
const MOST_COPIES = 1000;
const ABSENT_REASON = { url: 'http://hl7.org/fhir/StructureDefinition/data-absent-reason', valueCode: 'unknown' };

function slotOf({ holder, node }: Site): Slot | undefined {
  const step = routeTo(node).at(-1);
  return step && slotAt(holder.shape, step);
}

export function* tooFew(site: Site): Generator<Mutation> {
  const { holder, node, synthesis } = site;
  const { builder } = synthesis;
  const slot = slotOf(site);
  const count = node.min - 1;
  const change = `with ${count === 0 ? 'no' : `only ${count}`} ${labelOf(site)}`;
  if (holder.shape.isPrimitive && node.name === 'value') {
    yield { part: builder.set({ ...holder, value: undefined }, 'extension', ABSENT_REASON), change };
  }
  if (!slot) return;
  const isNeeded = (part: Part): number => Number(part.slot !== slot && part.slot.min > 0);
  const present = partsIn(holder, slot).sort((first, second) => isNeeded(second) - isNeeded(first));
  // An example's value may be in the slice without having been recognised, so removing all is tried too.
  for (const unwanted of [present.slice(count), partsNamed(holder, slot.name)]) {
    yield { part: builder.padded(without(holder, unwanted), new Set([slot.name])), change };
  }
}

export function* tooMany(site: Site): Generator<Mutation> {
  const { holder, node, synthesis } = site;
  const { builder } = synthesis;
  const slot = slotOf(site);
  const count = node.max + 1;
  if (!slot || count > MOST_COPIES) return;
  const change = count === 1 ? `that has the prohibited ${labelOf(site)}` : `with ${count} values for ${labelOf(site)}`;
  const start = slot.repeats ? holder : without(holder, partsNamed(holder, slot.name));
  const places = builder.places(slot);
  const fallback = slot.coreTypes.slice(0, 1).map((type) => ({ slot, type }));
  for (const { slot: place, ...recipe } of (places.length > 0 ? places : fallback).slice(0, 4)) {
    let part = start;
    for (let index = partsIn(start, slot).length; index < count; index++) {
      part = withPart(part, relabelled(builder.make(part, place, recipe), `n${index}`));
    }
    yield { part, change };
  }
  const [model] = partsIn(holder, slot);
  const copies = Array.from({ length: count - partsIn(holder, slot).length }, (_, index) => index);
  if (model)
    yield { part: copies.reduce((part, index) => withPart(part, relabelled(model, `n${index}`)), holder), change };
}

/** Values for the element that may well be in none of its slices. */
function* strangers(site: Site, slot: Slot): Generator<Part> {
  const { holder, synthesis } = site;
  const types = slot.holdsResource ? ['Basic'] : [...new Set([...slot.types, ...slot.coreTypes])];
  const isSliced = (type: string): boolean => slot.isChoice && slot.slices.some((slice) => slice.types.includes(type));
  for (const type of types.filter((each) => !isSliced(each)).slice(0, 3)) {
    yield synthesis.builder.make(holder, slot, { type, unsliced: true });
  }
  const [first] = slot.slices;
  const plain = synthesis.builder.make(holder, slot, { type: slot.types[0], unsliced: true });
  for (const { path } of first?.discriminators.filter(({ type }) => type === 'type' || type === 'profile') ?? []) {
    const child = plain.shape.child(namesInDiscriminator(path)[0] ?? '');
    const others = child?.holdsResource ? ['Basic', 'Organization'] : easiestFirst(child?.coreTypes ?? []).slice(0, 6);
    for (const type of others) {
      if (child)
        yield synthesis.builder.add(without(plain, partsNamed(plain, child.name)), child, { type, unsliced: true });
    }
  }
  for (const slice of slot.slices.slice(0, 2)) {
    yield* alterations(synthesis.builder.make(holder, slice), synthesis)
      .take(6)
      .map((part) => ({ ...part, slot }));
  }
}

export function* outOfSlices(site: Site): Generator<Mutation> {
  const { holder, node, synthesis } = site;
  const slot = slotOf(site);
  if (!slot) return;
  const label = labelOf(site);
  const { rules, ordered } = node.element.slicing ?? {};
  const withSlice = (part: Part, slice: Slot): Part =>
    partsIn(part, slice).length > 0 ? part : synthesis.builder.add(part, slice);
  const slices = slot.slices.filter(({ max }) => max > 0).sort((first, second) => second.min - first.min);
  for (const stranger of rules === 'open' ? [] : strangers(site, slot)) {
    if (rules === 'openAtEnd') {
      const filled = slices.slice(0, 1).reduce(withSlice, holder);
      yield {
        part: { ...filled, parts: [stranger, ...filled.parts] },
        change: `whose ${label} starts with a value that is in no slice`,
      };
      continue;
    }
    const change = `with a value for ${label} that is in none of its slices`;
    const present = partsIn(holder, slot);
    if (slot.repeats) yield { part: withPart(holder, stranger), change };
    if (present.length >= slot.max || !slot.repeats)
      yield { part: withPart(without(holder, present.slice(-1)), stranger), change };
  }
  if (ordered !== true) return;
  const filled = slices.slice(0, 2).reduce(withSlice, holder);
  const present = partsIn(filled, slot);
  const reversed = [...without(filled, present).parts, ...present.toReversed()];
  yield { part: { ...filled, parts: reversed }, change: `whose ${label} has its slices in the wrong order` };
}
