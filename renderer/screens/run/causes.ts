import type { Status } from '../../../engine/results/result.ts';
import type { ResultRow } from '../../../engine/results/run-record.ts';
import { groupBy } from '../../components/format.ts';
import { TROUBLE } from '../../components/looks.ts';

/** The results that one fix would mend. */
export interface Cause {
  text: string;
  /** The gravest among its results. */
  status: Status;
  results: ResultRow[];
}

/** The gravest first, then those that explain the most results. */
export function causesOf(rows: readonly ResultRow[]): Cause[] {
  const troubled = rows.filter(({ status }) => TROUBLE.includes(status));
  return [...groupBy(troubled, ({ cause, message }) => cause ?? message)]
    .map(([text, results]) => ({
      text,
      results,
      status: TROUBLE.find((status) => results.some((result) => result.status === status)) ?? 'fail',
    }))
    .toSorted((a, b) => TROUBLE.indexOf(a.status) - TROUBLE.indexOf(b.status) || b.results.length - a.results.length);
}
