import type { RuleKind } from '../../validation/finding.ts';
import { outOfSlices, tooFew, tooMany } from './count-mutations.ts';
import type { Mutation, Site } from './mutation.ts';
import { offProfile, otherCode, otherTarget, otherType, otherValue, outOfRange, tooLong } from './value-mutations.ts';

function* againstInvariant({ holder, above, rule, synthesis }: Site): Generator<Mutation> {
  const resource = [...above, holder].findLast(({ shape }) => shape.isResource);
  for (const part of synthesis.solver.solutions(holder, rule.key ?? '', false, resource)) yield { part };
}

/** Proposals for breaking each kind of rule, likeliest first. The validator decides which of them do. */
export const MUTATIONS: Record<RuleKind, (site: Site) => Generator<Mutation>> = {
  min: tooFew,
  max: tooMany,
  slicing: outOfSlices,
  type: otherType,
  fixed: otherValue,
  pattern: otherValue,
  binding: otherCode,
  target: otherTarget,
  'type-profile': offProfile,
  'max-length': tooLong,
  'min-value': outOfRange,
  'max-value': outOfRange,
  invariant: againstInvariant,
};

/** These are about how many values an element has, so they are broken in its parent. */
export const COUNTING_KINDS: ReadonlySet<RuleKind> = new Set(['min', 'max', 'slicing']);
