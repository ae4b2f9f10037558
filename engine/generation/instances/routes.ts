import type { StructureDefinition } from '../../guides/conformance-types.ts';
import type { ProfileNode } from '../../validation/profile/profile-node.ts';
import type { Builder } from './builder.ts';
import { partsIn, partsNamed, swapped, withPart, without } from './part.ts';
import type { Part } from './part.ts';
import { sliceNameOf } from './slot.ts';
import type { Shape, Slot } from './slot.ts';

/** One step down a resource. What it leaves open may be anything. */
export interface Step {
  name: string;
  sliceName?: string;
  type?: string;
  /** The definition of an extension that is in no slice. */
  profile?: StructureDefinition;
}

/** The way from a profile's root to one of its elements. */
export function routeTo(node: ProfileNode): Step[] {
  const own = node.host ?? node;
  if (!own.parent) return [];
  const type = node.host ? node.structure.type : undefined;
  return [...routeTo(own.parent), { name: own.name, sliceName: own.sliced && sliceNameOf(own), type }];
}

export function slotAt(shape: Shape, { name, sliceName }: Step): Slot | undefined {
  return shape.child(name)?.family.find((slot) => slot.sliceName === sliceName);
}

function fitting(parent: Part, slot: Slot, { type, profile }: Step): Part[] {
  const isOfType = ({ shape }: Part): boolean => type === undefined || !slot.isChoice || shape.type === type;
  return partsIn(parent, slot).filter((part) => isOfType(part) && (!profile || part.shape.profile === profile));
}

export function isReached(part: Part, [step, ...rest]: readonly Step[]): boolean {
  const slot = step && slotAt(part.shape, step);
  return !step || (slot !== undefined && fitting(part, slot, step).some((child) => isReached(child, rest)));
}

/** The parent with room for one more value in the slot: an optional sibling gives way if the element is full. */
export function withRoomIn(parent: Part, slot: Slot): Part | undefined {
  const full = [slot, slot.sliced, slot.element].find((each) => each && partsIn(parent, each).length >= each.max);
  if (!full) return parent;
  const spare = partsIn(parent, full).findLast(
    (part) => part.slot === slot || !part.slot.sliced || partsIn(parent, part.slot).length > part.slot.min,
  );
  return spare && without(parent, [spare]);
}

/** Each way to have a value at the end of the route, with `edit` applied to it. Values already there come first. */
export function* reaching(
  part: Part,
  route: readonly Step[],
  builder: Builder,
  edit: (part: Part) => Iterable<Part>,
): Generator<Part> {
  const [step, ...rest] = route;
  if (!step) return yield* edit(part);
  const slot = slotAt(part.shape, step);
  if (!slot || slot.max === 0) return;
  for (const old of fitting(part, slot, step).slice(0, 2)) {
    for (const next of reaching(old, rest, builder, edit)) yield swapped(part, old, next);
  }
  const places = step.profile ? [{ slot, type: 'Extension', profile: step.profile }] : builder.places(slot);
  for (const { slot: place, ...recipe } of places) {
    if (step.type !== undefined && slot.isChoice && recipe.type !== step.type) continue;
    const isRepeat = !slot.repeats && partsNamed(part, slot.name).some(({ shape }) => shape.type === recipe.type);
    const roomy = isRepeat && partsIn(part, place).length > 0 ? undefined : withRoomIn(part, place);
    if (!roomy) continue;
    const fresh = builder.make(roomy, place, recipe);
    for (const next of reaching(fresh, rest, builder, edit)) yield withPart(roomy, next);
  }
}
