import type { Scope, Step } from '../scope.ts';
import type { Nodes } from '../values.ts';

/** An argument that was left out evaluates to nothing. */
export type Arguments = readonly [Step, Step, Step, ...Step[]];

export interface FunctionDefinition {
  /** The least and the most arguments; none if absent. */
  arity?: readonly [number, number];
  /** The arguments from this index on see the input, or each of its items, as `$this`. */
  ownFocusFrom?: number;
  /** The result depends on more than the input and the arguments, so it is never memoised. */
  isVolatile?: true;
  apply(input: Nodes, scope: Scope, args: Arguments, argumentCount: number): Nodes;
}

export type FunctionTable = Record<string, FunctionDefinition>;

export const ONE = [1, 1] as const;
export const OPTIONAL = [0, 1] as const;
