import type { SearchParameter } from '../guides/conformance-types.ts';

/** A name and its value as a URL or form carries them, percent-decoded. */
export type QueryPair = readonly [name: string, value: string];

export interface ValueCriterion {
  kind: 'value';
  parameter: SearchParameter;
  modifier?: string;
  /** Any one may match. Each still has its prefix and escapes. */
  values: string[];
}

/** `subject.name=x`: what the resource refers to must match. */
export interface ChainCriterion {
  kind: 'chain';
  parameter: SearchParameter;
  /** The rest of the chain, for each type of target that understands it. */
  targets: Map<string, Criterion>;
}

/** `_has:Observation:patient:code=x`: something that refers to the resource must match. */
export interface ReverseChainCriterion {
  kind: 'has';
  sourceType: string;
  parameter: SearchParameter;
  criterion: Criterion;
}

export type Criterion = ValueCriterion | ChainCriterion | ReverseChainCriterion;

export interface Include {
  reverse: boolean;
  iterate: boolean;
  /** The type that holds the reference. Absent for `*`. */
  sourceType?: string;
  /** Absent for `*`. */
  code?: string;
  targetType?: string;
}

export interface SortKey {
  parameter: SearchParameter;
  descending: boolean;
}

export interface SearchQuery {
  type: string;
  /** All must match. */
  criteria: Criterion[];
  includes: Include[];
  sort: SortKey[];
  /** The pairs that name nothing known for the type, and so play no part. */
  unknown: QueryPair[];
}
