import { partAt, partsIn, replacedAt, sizeOf } from './part.ts';
import type { Address, Part } from './part.ts';
import type { Slot } from './slot.ts';
import type { Synthesis } from './synthesis.ts';

/** Left to the server, or meaningful only when the profile names a slice of them. */
const LEFT_OUT = new Set(['id', 'meta', 'implicitRules', 'text', 'contained', 'extension', 'modifierExtension']);
/** Beyond this many values an instance is large enough. */
const MOST_PARTS = 600;
const MAX_DEPTH = 6;

function isWanted(slot: Slot, parent: Part): boolean {
  if (slot.max === 0 || partsIn(parent, slot).length > 0 || partsIn(parent, slot.element).length >= slot.element.max) {
    return false;
  }
  if (slot.sliced) return true;
  if (LEFT_OUT.has(slot.name) && (parent.shape.isResource || slot.name !== 'text')) return false;
  // A bare type has no profile to say what matters, so its summary stands in.
  const isSummary = parent.shape.isResource && !parent.shape.profile && slot.nodes[0]?.element.isSummary === true;
  return slot.isMustSupport || slot.isConstrained || (isSummary && !slot.nodes[0]?.element.isModifier);
}

function wantedSlots(part: Part): Slot[] {
  if (part.shape.fixed !== undefined) return [];
  return part.shape.children.flatMap((slot) => [...slot.family.slice(1), slot]);
}

/** The part with all that is wanted below it, unchecked. */
function filled(part: Part, depth: number, synthesis: Synthesis): Part {
  if (depth >= MAX_DEPTH || (depth > 0 && part.shape.isResource)) return part;
  let result = part;
  for (const slot of wantedSlots(part)) if (isWanted(slot, result)) result = synthesis.builder.add(result, slot);
  return { ...result, parts: result.parts.map((child) => filled(child, depth + 1, synthesis)) };
}

/** Adds wanted values at the address one at a time, keeping each that leaves the instance valid. */
function grown(start: Part, address: Address, synthesis: Synthesis): Part {
  let root = start;
  const isTop = address.length === 0;
  if (address.length >= MAX_DEPTH || (!isTop && partAt(root, address).shape.isResource)) return root;
  for (const slot of wantedSlots(partAt(root, address))) {
    const parent = partAt(root, address);
    if (!parent.shape.children.includes(slot.element) || !isWanted(slot, parent)) continue;
    const [before, size] = [root, sizeOf(root)];
    if (size > MOST_PARTS) return root;
    const draft = replacedAt(before, address, synthesis.builder.add(parent, slot));
    // A repair that takes something else away gains nothing.
    const keeps = (candidate: Part): boolean => sizeOf(candidate) > size;
    root = synthesis.settled(draft, { keeps, budget: 30 }) ?? before;
  }
  for (let index = 0; index < partAt(root, address).parts.length; index++) {
    const below = [...address, index];
    const part = partAt(root, below);
    const whole = filled(part, below.length, synthesis);
    if (sizeOf(whole) === sizeOf(part)) continue;
    const draft = replacedAt(root, below, whole);
    root = synthesis.isValid(draft) ? draft : grown(root, below, synthesis);
  }
  return root;
}

/** A valid instance with as much as possible of what the profile marks, slices or constrains. */
export function fullInstance(minimal: Part, synthesis: Synthesis): Part {
  const root = grown(minimal, [], synthesis);
  return synthesis.settled(root) ?? root;
}
