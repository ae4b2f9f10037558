import type { Fault } from '../faults.ts';
import { BUNDLE_EFFECTS } from './bundle-effects.ts';
import type { Effect } from './effect.ts';
import { REST_EFFECTS } from './rest-effects.ts';
import { SEARCH_EFFECTS } from './search-effects.ts';
import { STORAGE_EFFECTS } from './storage-effects.ts';
import { VALIDATION_EFFECTS } from './validation-effects.ts';

const EFFECTS: Record<Fault, Effect> = {
  ...VALIDATION_EFFECTS,
  ...STORAGE_EFFECTS,
  ...REST_EFFECTS,
  ...SEARCH_EFFECTS,
  ...BUNDLE_EFFECTS,
};

/** The effects of some faults, as one. */
export type Misbehaviour = Required<Effect>;

export function misbehaviourOf(faults: Iterable<Fault>): Misbehaviour {
  const effects = [...faults].map((fault) => EFFECTS[fault]);
  const through = <Value>(start: Value, apply: (effect: Effect, value: Value) => Value | undefined): Value =>
    effects.reduce((value, effect) => apply(effect, value) ?? value, start);
  return {
    around: (request, perform) =>
      through(perform, ({ around }, inner) => around && ((each) => around(each, inner)))(request),
    reply: (response) => through(response, (effect, value) => effect.reply?.(value)),
    findings: (findings, request) => through(findings, (effect, value) => effect.findings?.(value, request)),
    stored: (version) => through(version, (effect, value) => effect.stored?.(value)),
    query: (query) => through(query, (effect, value) => effect.query?.(value)),
    matches: (matches, query, index) => through(matches, (effect, value) => effect.matches?.(value, query, index)),
    rollsBack: effects.every(({ rollsBack }) => rollsBack !== false),
  };
}
