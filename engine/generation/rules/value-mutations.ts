import { isObject } from '../../fhir/json-value.ts';
import type { JsonPrimitive } from '../../fhir/json-value.ts';
import { adopt } from '../instances/adopt.ts';
import { codedAs } from '../instances/codes.ts';
import { otherValues, shifted } from '../instances/other-values.ts';
import {
  bindingsOf,
  everyPart,
  partAlong,
  removedAt,
  replacedAt,
  swapped,
  targetsOf,
  without,
} from '../instances/part.ts';
import type { Part } from '../instances/part.ts';
import { easiestFirst, fillersOf } from '../instances/places.ts';
import type { Referent } from '../instances/referents.ts';
import { bindingOf } from '../instances/slot.ts';
import type { Synthesis } from '../instances/synthesis.ts';
import { plainText } from '../invariants/text-tests.ts';
import { labelOf, withArticle } from './mutation.ts';
import type { Mutation, Site } from './mutation.ts';

/** Leaves that say what a value is. Changing one makes it another value, not a broken one. */
const TELLING = ['code', 'system', 'url', 'value', 'use'];
const LONGEST_TEXT = 1024 * 1024;

/** Small changes to a value: another value for one of its leaves, one leaf fewer, or one more. */
export function* alterations(part: Part, synthesis: Synthesis): Generator<Part> {
  const rank = ({ part: { slot } }: { part: Part }): number =>
    TELLING.includes(slot.name) ? TELLING.indexOf(slot.name) : TELLING.length;
  const leaves = [...everyPart(part)].filter((leaf) => leaf.part.value !== undefined).sort((a, b) => rank(a) - rank(b));
  for (const { part: leaf, address } of leaves) {
    for (const value of otherValues(leaf, synthesis.codes).take(leaves.length === 1 ? 4 : 1)) {
      yield replacedAt(part, address, { ...leaf, value });
    }
  }
  for (const { address } of leaves) if (address.length > 0) yield synthesis.builder.padded(removedAt(part, address));
  const extra = fillersOf(part.shape).find(({ name }) => !partAlong(part, name));
  if (extra && !part.shape.isPrimitive) yield synthesis.builder.add(part, extra);
}

export function* otherValue({ holder, synthesis }: Site): Generator<Mutation> {
  // Another member of the element's value set breaks nothing else.
  const isCoded = ['Coding', 'CodeableConcept'].includes(holder.shape.type);
  const isBound = bindingsOf(holder)[0]?.strength === 'required';
  for (const coding of isCoded && isBound ? synthesis.codes.options(bindingsOf(holder)).take(2) : []) {
    yield { part: adopt(holder, codedAs(holder.shape.type, coding), synthesis.guide.definitions) };
  }
  for (const part of alterations(holder, synthesis)) yield { part };
}

export function* otherCode({ holder, node, synthesis }: Site): Generator<Mutation> {
  const { builder, codes, guide } = synthesis;
  for (const coding of codes.outsiders(bindingsOf(holder), bindingOf(node)?.valueSet ?? '')) {
    const given = codedAs(holder.shape.type, coding);
    yield { part: builder.refilled(holder, given) };
    yield { part: adopt(holder, given, guide.definitions) };
  }
  for (const part of alterations(holder, synthesis).take(3)) yield { part };
}

export function* otherType(site: Site): Generator<Mutation> {
  const { holder, node, above, synthesis } = site;
  const parent = above.at(-1);
  if (!parent) return;
  const { element } = holder.slot;
  const allowed = node.types.map(({ code }) => code);
  const types = element.holdsResource ? ['Organization', 'Basic', 'Patient'] : easiestFirst(element.coreTypes);
  for (const type of types.filter((each) => !allowed.includes(each)).slice(0, 5)) {
    const part = synthesis.builder.make(parent, element, { type, unsliced: true });
    yield { part, change: `whose ${labelOf(site)} is ${withArticle(type)}` };
  }
}

/** The target really exists, so that a refusal cannot be for a dangling reference. */
export function* otherTarget(site: Site): Generator<Mutation> {
  const { holder, synthesis } = site;
  const { builder, referents } = synthesis;
  const slot = holder.shape.type === 'CodeableReference' ? holder.shape.child('reference') : undefined;
  const outer = slot && !partAlong(holder, 'reference') ? builder.add(holder, slot) : holder;
  const reference = slot ? partAlong(outer, 'reference') : holder;
  if (!reference) return;
  const own = site.node.types.flatMap(({ targetProfiles }) => targetProfiles);
  const allowed = new Set(
    [[own], [own, ...targetsOf(holder)]].flatMap((lists) => referents.allowedBy(lists)).map(({ type }) => type),
  );
  const isWrong = ({ type }: Referent): boolean => !allowed.has(type);
  // What the base resource allows and the profile does not is the truest test of the profile.
  const narrowed = referents.allowedBy(targetsOf(holder).slice(-1)).filter(isWrong).slice(0, 2);
  for (const referent of [...narrowed, ...referents.bestFirst(referents.anyType()).filter(isWrong).slice(0, 4)]) {
    const placeholder = builder.sources.pointAt(referent);
    if (placeholder === undefined) continue;
    const pointed = builder.pointed(reference, placeholder, referent.type);
    const change = `whose ${labelOf(site)} refers to ${withArticle(referent.type)}`;
    yield { part: slot ? swapped(outer, reference, pointed) : pointed, change, needsType: referent.type };
  }
}

/** Breaks the profile that a nested resource or a datatype must meet. */
export function* offProfile({ holder, synthesis }: Site): Generator<Mutation> {
  const isDemanded = ({ slot }: Part): boolean => slot.min > 0 && !['id', 'meta'].includes(slot.name);
  const isCore = ({ slot }: Part): number => slot.nodes.at(-1)?.min ?? 0;
  for (const child of holder.parts.filter(isDemanded).sort((first, second) => isCore(first) - isCore(second))) {
    yield { part: synthesis.builder.padded(without(holder, [child]), new Set([child.slot.name])) };
  }
  for (const slot of holder.shape.children) if (slot.max === 0) yield { part: synthesis.builder.add(holder, slot) };
  for (const part of alterations(holder, synthesis).take(12)) yield { part };
  if (holder.shape.isResource) yield { part: { ...synthesis.builder.resource('Basic'), slot: holder.slot } };
}

export function* tooLong(site: Site): Generator<Mutation> {
  const length = (site.node.element.maxLength ?? 0) + 1;
  if (length > LONGEST_TEXT) return;
  const value = plainText(site.holder).replaceAll('$', '').padEnd(length, '0');
  yield { part: { ...site.holder, value }, change: `whose ${labelOf(site)} has ${value.length} characters` };
}

export function* outOfRange({ holder, node, rule, synthesis }: Site): Generator<Mutation> {
  const [limit, direction] = rule.kind === 'min-value' ? [node.minValue?.value, -1] : [node.maxValue?.value, 1];
  if (holder.shape.isPrimitive) {
    // A date's limit may be a duration from now, which a distant year is beyond.
    const value = isObject(limit)
      ? shifted(holder.shape.type, holder.value ?? null, direction * 500)
      : shifted(holder.shape.type, limit as JsonPrimitive, direction);
    yield { part: { ...holder, value } };
  } else if (isObject(limit)) {
    yield { part: synthesis.builder.refilled(holder, { ...limit, value: Number(limit.value) + direction }) };
  }
}
