import { ruleIdOf } from '../../validation/profile/demands.ts';
import type { ProfileNode } from '../../validation/profile/profile-node.ts';
import type { PlacedRule } from '../../validation/rules.ts';
import type { Validator } from '../../validation/validator.ts';
import { namesInDiscriminator } from '../instances/places.ts';

/** The node and those above it, with the element names from each down to the node. */
export function ancestry(node: ProfileNode): { node: ProfileNode; names: string[] }[] {
  const own = node.host ?? node;
  const above = own.parent ? ancestry(own.parent) : [];
  return [{ node: own, names: [] }, ...above.map((each) => ({ node: each.node, names: [...each.names, own.name] }))];
}

function startsWith(names: string[], start: string[]): boolean {
  return start.every((name, index) => name === names[index]);
}

function discriminatorsOf(slice: ProfileNode): { type: string; names: string[] }[] {
  const stated = (slice.sliced?.element.slicing ?? slice.sliced?.sliced?.element.slicing)?.discriminator ?? [];
  const implied = slice.types[0]?.code === 'Extension' ? [{ type: 'value', path: 'url' }] : [];
  return [...stated, ...implied].map(({ type, path }) => ({ type, names: namesInDiscriminator(path) }));
}

/** The slices that a value leaves when it breaks this rule, because the rule is part of what puts it in them. */
export function slicesDefinedBy({ rule, node }: PlacedRule): ProfileNode[] {
  const isCount = rule.kind === 'min' || rule.kind === 'max' || rule.kind === 'slicing';
  return ancestry(node)
    .filter(({ node: slice, names }) => {
      if (!slice.sliced || (isCount && names.length === 0)) return false;
      return discriminatorsOf(slice).some(({ type, names: path }) => {
        const [isAtOrAbove, isAtOrBelow] = [startsWith(path, names), startsWith(names, path)];
        if (type === 'profile' && isAtOrBelow) return true;
        if (isAtOrAbove && (rule.kind === 'min' || (rule.kind === 'max' && node.max === 0))) return true;
        if (type === 'type') return isAtOrAbove && ['type', 'target', 'type-profile'].includes(rule.kind);
        if (isAtOrAbove) return ['fixed', 'pattern', 'binding', 'type', 'target', 'type-profile'].includes(rule.kind);
        return isAtOrBelow && ['min', 'fixed', 'pattern'].includes(rule.kind);
      });
    })
    .map((each) => each.node);
}

/** The rules that are broken when a value leaves the slice: the slice is required, or nothing else is allowed. */
export function rulesHolding(slice: ProfileNode): string[] {
  const isClosed = slice.sliced?.element.slicing?.rules === 'closed';
  return [
    ...(slice.min > 0 ? [ruleIdOf(slice, 'min')] : []),
    ...(isClosed && slice.sliced ? [ruleIdOf(slice.sliced, 'slicing')] : []),
  ];
}

/** Whether the slicing gives no way to tell a value of this slice from any other value. */
export function isIndistinct(slice: ProfileNode, validator: Validator): boolean {
  const signatureOf = (node: ProfileNode): string => validator.sliceMatchers.of(node, validator).signature;
  const own = signatureOf(slice);
  return own === '' || (slice.sliced?.slices.some((other) => other !== slice && signatureOf(other) === own) ?? false);
}
