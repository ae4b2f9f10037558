import { LIMITS } from '../../base/limits.ts';
import type { Truth } from '../../fhir/fhirpath/fhirpath-engine.ts';

/** Quicker evaluations are not counted, so that a large Bundle never uses up the time of a sound expression. */
const FREE_MILLISECONDS = 2;
const MILLISECONDS_AFTER_RUNAWAY = 100;

const OUT_OF_TIME: Truth = {
  outcome: 'unchecked',
  reason: `It has run for longer than the limit of ${LIMITS.expressionMilliseconds} ms.`,
};

/** Shares the time limit among all the evaluations of one expression on one resource. */
export class TimeBudget {
  readonly #spent = new Map<string, number>();
  readonly #runaways: Set<string>;

  /** `runaways` outlives the resource: what has run away once gets little time on later ones. */
  constructor(runaways: Set<string>) {
    this.#runaways = runaways;
  }

  test(expression: string, evaluate: (milliseconds: number) => Truth): Truth {
    return this.spend(expression, evaluate) ?? OUT_OF_TIME;
  }

  /** Undefined once the expression's time has run out. */
  spend<Result>(expression: string, evaluate: (milliseconds: number) => Result): Result | undefined {
    const limit = this.#runaways.has(expression) ? MILLISECONDS_AFTER_RUNAWAY : LIMITS.expressionMilliseconds;
    const spent = this.#spent.get(expression) ?? 0;
    if (spent >= limit) return undefined;
    const start = performance.now();
    const result = evaluate(limit - spent);
    const elapsed = performance.now() - start;
    if (elapsed < FREE_MILLISECONDS) return result;
    this.#spent.set(expression, spent + elapsed);
    if (spent + elapsed < limit) return result;
    this.#runaways.add(expression);
    return undefined;
  }
}
