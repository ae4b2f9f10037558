import type { ProfileNode } from '../../validation/profile/profile-node.ts';
import type { PlacedRule } from '../../validation/rules.ts';
import { CODED_TYPES } from '../instances/codes.ts';
import { routeTo, slotAt } from '../instances/routes.ts';
import { sliceNameOf } from '../instances/slot.ts';
import type { Shape, Slot } from '../instances/slot.ts';
import { constantValue } from '../invariants/constant-value.ts';
import type { Workshop } from '../workshop.ts';
import { contradictionOf } from './contradictions.ts';
import { ancestry, isIndistinct, rulesHolding, slicesDefinedBy } from './discriminated.ts';
import type { Attempts } from './find-case.ts';
import { COUNTING_KINDS } from './mutations.ts';

// Each reason here is a fact about the guide, which no search could get round. Anything else is a miss.

/** The slots from the profile's root down to the node. */
function slotsTo(node: ProfileNode, root: Shape): Slot[] {
  const slots: Slot[] = [];
  let shape = root;
  for (const step of routeTo(node)) {
    const slot = slotAt(shape, step);
    if (!slot) break;
    slots.push(slot);
    shape = slot.shape(step.type ?? slot.types[0] ?? slot.coreTypes[0] ?? 'string');
  }
  return slots;
}

function isCrowdedOut(slot: Slot): boolean {
  const { sliced } = slot;
  return slot.min === 0 && sliced !== undefined && sliced.slices.reduce((sum, { min }) => sum + min, 0) >= sliced.max;
}

function invariantObstacle({ rule }: PlacedRule, shapes: Shape[], { synthesis, guide }: Workshop): string | undefined {
  if (rule.expression === undefined) return 'The invariant has no FHIRPath expression.';
  const tree = synthesis.solver.treeOf(rule.key ?? '', rule.expression);
  if (!tree) return 'The invariant is not valid FHIRPath.';
  const isValid = rule.severity === 'warning';
  const value = constantValue(
    tree,
    shapes.map((shape) => ({ shape, isCertain: shapes.length === 1 })),
    { model: guide.definitions.model, isValid },
  );
  if (value !== true && (value !== 'empty' || rule.origin !== 'core')) return undefined;
  return `The invariant holds on every ${isValid ? 'valid ' : ''}instance, given which elements the profile allows there.`;
}

function ownObstacle(placed: PlacedRule, slot: Slot | undefined, root: Shape, workshop: Workshop): string | undefined {
  const { rule, node } = placed;
  if (rule.kind === 'invariant') {
    return invariantObstacle(placed, slot ? slot.types.map((type) => slot.shape(type)) : [root], workshop);
  }
  if (!slot) return undefined;
  if (rule.elementId === 'Extension.url') return 'An extension with another URL is simply another extension.';
  if (rule.kind === 'max' && node.max > 0 && !slot.repeats)
    return 'JSON has no room for a second value of this element.';
  const isCovered = (types: readonly string[]): boolean => slot.coreTypes.every((type) => types.includes(type));
  if (rule.kind === 'type' && isCovered(node.types.map(({ code }) => code)))
    return 'The base resource allows no other type.';
  if (rule.kind === 'slicing' && slot.isChoice && isCovered(slot.slices.flatMap(({ types }) => types))) {
    return 'Each type that the base resource allows has its slice.';
  }
  if (rule.kind === 'binding' && !slot.types.some((type) => CODED_TYPES.includes(type))) {
    return 'The binding is on an element that cannot hold a code.';
  }
  return undefined;
}

/** Why no generator could test the rule, if that can be shown. */
export function obstacleTo(
  placed: PlacedRule,
  root: Shape,
  attempts: Attempts,
  workshop: Workshop,
): string | undefined {
  const { rule, node } = placed;
  const slots = slotsTo(node, root);
  const prohibited = (COUNTING_KINDS.has(rule.kind) ? slots.slice(0, -1) : slots).find(({ max }) => max === 0);
  if (prohibited) return `It applies inside ${prohibited.element.nodes[0]?.id}, which the profile prohibits.`;

  const crowded = slots.find(
    (slot, index) => isCrowdedOut(slot) && (index < slots.length - 1 || !COUNTING_KINDS.has(rule.kind)),
  );
  if (crowded)
    return `The slices that ${crowded.element.nodes[0]?.id} requires leave no room for "${crowded.sliceName}".`;

  const own = ownObstacle(placed, slots.at(-1), root, workshop);
  if (own) return own;
  const contradiction =
    !attempts.hadTwin && attempts.invalidTwin && contradictionOf(attempts.invalidTwin, workshop.synthesis);
  if (contradiction) return `No valid instance can have this element: ${contradiction}.`;

  const slices = [...ancestry(node).map((each) => each.node), ...(rule.kind === 'slicing' ? node.slices : [])];
  const blurred = slices.find((slice) => slice.sliced && isIndistinct(slice, workshop.validator));
  if (blurred)
    return `The slicing of ${blurred.sliced?.id} cannot tell which values are in the slice "${sliceNameOf(blurred)}".`;
  const defined = slicesDefinedBy(placed).find((slice) => rulesHolding(slice).length === 0);
  if (defined) {
    return `It is what puts a value in the slice "${sliceNameOf(defined)}". A value that differs is simply outside the slice, which is allowed.`;
  }
  // A reference that is not at hand is the generator's failing, not the guide's.
  const { unchecked } = attempts;
  return rule.expression?.includes('resolve()') ? undefined : unchecked?.message;
}
