import { isObject } from '../../fhir/json-value.ts';
import { addressOf, everyPart, lineOf, partAt } from '../instances/part.ts';
import type { Address, Part } from '../instances/part.ts';
import type { Synthesis } from '../instances/synthesis.ts';
import { constantValue, leadsToPin } from '../invariants/constant-value.ts';
import type { Possible } from '../invariants/constant-value.ts';

/** Whether every instance that has the pinned part, or any instance if none is pinned, has this part too. */
function isUnavoidable(root: Part, address: Address): boolean {
  return lineOf(root, address)
    .slice(1)
    .every((part) => {
      const { slot, shape } = part;
      const isOnlyChoice = slot.types.length === 1 && slot.profilesOf(slot.types[0] ?? shape.type).length <= 1;
      return (slot.min > 0 || leadsToPin(part)) && isOnlyChoice;
    });
}

function nameOf({ shape }: Part): string {
  return shape.nodes[0]?.id ?? shape.type;
}

function contradictionIn(part: Part, resource: Part, synthesis: Synthesis): string | undefined {
  const { fixed, children, nodes } = part.shape;
  const lacking = isObject(fixed)
    ? children.find((slot) => slot.min > 0 && !slot.isChoice && fixed[slot.name] === undefined)
    : undefined;
  if (lacking) return `${nameOf(part)} is fixed to a value with no ${lacking.name}, and yet must have one`;
  const squeezed = children
    .flatMap((slot) => slot.family)
    .find(
      (slot) =>
        Math.max(
          slot.min,
          slot.slices.reduce((sum, { min }) => sum + min, 0),
        ) > slot.max,
    );
  if (squeezed) return `${squeezed.nodes[0]?.id} must have more values than it may`;
  const certain = (own: Part): Possible => ({ shape: own.shape, isCertain: true, part: own });
  const scope = { model: synthesis.guide.definitions.model, isValid: true, resource: certain(resource) };
  const hopeless = nodes
    .flatMap((node) => node.invariants)
    .find(({ key, expression, severity }) => {
      const tree =
        severity === 'error' && expression !== undefined ? synthesis.solver.treeOf(key, expression) : undefined;
      return tree && constantValue(tree, [certain(part)], scope) === false;
    });
  return hopeless && `the invariant ${hopeless.key} of ${nameOf(part)} cannot then hold`;
}

/** Proof that the profile itself keeps this instance from being valid, as a clause. A failed search is no proof. */
export function contradictionOf(root: Part, synthesis: Synthesis): string | undefined {
  for (const { part, address } of everyPart(root)) {
    const resource = lineOf(root, address).findLast(({ shape }) => shape.isResource) ?? root;
    const found = isUnavoidable(root, address) ? contradictionIn(part, resource, synthesis) : undefined;
    if (found) return found;
  }
  for (const { path, message, code } of synthesis.errorsOf(root)) {
    const address = addressOf(root, path);
    const extension = partAt(root, address);
    if (
      code === 'extension' &&
      extension.slot.sliced &&
      message.includes(' only on ') &&
      isUnavoidable(root, address)
    ) {
      return `it puts an extension where the extension's definition does not allow it (${message.replace(/\.$/, '')})`;
    }
    // An invariant may look beyond the value, so it could be met by changing something else.
    const isDictated = ({ shape }: Part): boolean =>
      shape.fixed !== undefined || (shape.isPrimitive && shape.patterns.length > 0);
    const line = lineOf(root, address);
    const depth = code === 'invariant' ? -1 : line.findIndex(isDictated);
    const fixed = line[depth];
    if (fixed && isUnavoidable(root, address.slice(0, depth))) {
      return `the value that it fixes for ${nameOf(fixed)} is not valid (${message.replace(/\.$/, '')})`;
    }
  }
  return undefined;
}
