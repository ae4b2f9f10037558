import type { Resource } from '../fhir/json-value.ts';
import type { SortKey } from './query.ts';
import type { SearchValue } from './search-value.ts';
import type { ValueIndex } from './value-index.ts';

type Rank = string | number | undefined;

function rankOf(value: SearchValue, descending: boolean): Rank {
  switch (value.kind) {
    case 'text':
      return value.folded;
    case 'token':
      return value.code;
    case 'reference':
      return value.url;
    case 'date':
    case 'amount':
      return descending ? value.high : value.low;
    default:
      return undefined;
  }
}

/** What has no value comes last in either direction. */
function compareRanks(left: Rank, right: Rank, descending: boolean): number {
  if (left === right) return 0;
  if (left === undefined || right === undefined) return left === undefined ? 1 : -1;
  return left < right === descending ? 1 : -1;
}

/** Of a resource's several values, the one that would come first counts (search.html#sort). */
export function sortMatches(matches: Resource[], keys: readonly SortKey[], index: ValueIndex): Resource[] {
  if (keys.length === 0) return matches;
  const ranksOf = (resource: Resource): Rank[] =>
    keys.map(({ parameter, descending }) => {
      const ranks = index.valuesOf(resource, parameter).map((value) => rankOf(value, descending));
      return ranks.sort((left, right) => compareRanks(left, right, descending))[0];
    });
  return matches
    .map((resource) => ({ resource, ranks: ranksOf(resource) }))
    .sort((left, right) =>
      keys.reduce((order, { descending }, at) => order || compareRanks(left.ranks[at], right.ranks[at], descending), 0),
    )
    .map(({ resource }) => resource);
}
