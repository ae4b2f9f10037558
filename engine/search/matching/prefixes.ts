import type { Interval } from '../search-value.ts';

const PREFIXES = ['eq', 'ne', 'gt', 'lt', 'ge', 'le', 'sa', 'eb', 'ap'] as const;
export type Prefix = (typeof PREFIXES)[number];

export function splitPrefix(text: string): { prefix: Prefix; rest: string } {
  const prefix = PREFIXES.find((candidate) => text.startsWith(candidate));
  return prefix ? { prefix, rest: text.slice(2) } : { prefix: 'eq', rest: text };
}

/** The comparisons of search.html#prefix. For `ap`, pass a search interval that is already widened. */
export function compareIntervals(prefix: Prefix, search: Interval, target: Interval): boolean {
  const isContained = search.low <= target.low && target.high <= search.high;
  switch (prefix) {
    case 'eq':
      return isContained;
    case 'ne':
      return !isContained;
    case 'gt':
      return target.high > search.high;
    case 'lt':
      return target.low < search.low;
    case 'ge':
      return target.high > search.high || isContained;
    case 'le':
      return target.low < search.low || isContained;
    case 'sa':
      return target.low > search.high;
    case 'eb':
      return target.high < search.low;
    case 'ap':
      return target.low <= search.high && search.low <= target.high;
  }
}

export function widen({ low, high }: Interval, margin: number): Interval {
  return { low: low - margin, high: high + margin };
}
