import { demandsOf, ruleIdOf } from '../../validation/profile/demands.ts';
import type { ProfileNode } from '../../validation/profile/profile-node.ts';
import type { PlacedRule } from '../../validation/rules.ts';
import type { Part } from '../instances/part.ts';
import { routeTo, slotAt } from '../instances/routes.ts';
import { COUNTING_KINDS } from './mutations.ts';

/**
 * The ids under which the validator may report a breach of the rule at this place. Where several definitions make
 * the very same demand of a value, such as a slice and its datatype, the first to notice names it.
 */
export function namesOfRule({ rule, node }: PlacedRule, holder: Part): string[] {
  const name = rule.key ?? rule.kind;
  const termsOf = (each: ProfileNode): string | undefined =>
    demandsOf(each).find(({ kind, invariant }) => (invariant?.key ?? kind) === name)?.terms;
  const step = routeTo(node).at(-1);
  const counted = COUNTING_KINDS.has(rule.kind) && step ? slotAt(holder.shape, step) : undefined;
  const layers = counted?.nodes.filter((each) => !each.sliced === !node.sliced) ?? [
    ...holder.slot.nodes,
    ...holder.shape.nodes,
  ];
  const terms = termsOf(node);
  // The wrong target is one that this rule does not list, whichever list it is found missing from.
  const same = layers
    .filter((each) => rule.kind === 'target' || termsOf(each) === terms)
    .map((each) => ruleIdOf(each, name));
  // A choice that is closed to other types says the same as its list of types.
  return [rule.id, ...same, ...(rule.kind === 'slicing' && node.isChoice ? [ruleIdOf(node, 'type')] : [])];
}
