import type { SearchParameter } from '../../../guides/conformance-types.ts';
import { escapeValue, splitUnescaped } from '../../../search/escapes.ts';
import type { Prefix } from '../../../search/matching/prefixes.ts';
import type { ValueCriterion } from '../../../search/query.ts';
import { EXAMPLE_BASE } from '../../instances/plain-values.ts';
import type { Planter } from './planter.ts';
import type { Seed } from './seed.ts';
import { criterion } from './test-parts.ts';
import { TEXT_ENDING } from './trial-values.ts';

/** A parameter with the seeds planted for it. */
export interface Trial {
  parameter: SearchParameter;
  anchor: Seed;
  term: string;
  miss: Seed | undefined;
  missTerm: string | undefined;
  planter: Planter;
}

export interface ValueFeature {
  name: string;
  title: string;
  section: string;
  /** What a wrong answer shows. */
  meaning: string;
  types: SearchParameter['type'][];
  /** How a SearchParameter asks for it: an element and one of its values. */
  declaredBy?: [element: string, value: string | true];
  /** The searches to make, each as its criteria. None if the seeds cannot show the feature. */
  searches(trial: Trial): ValueCriterion[][];
  /** A seed to use in place of the anchor. */
  seed?(trial: Trial): Seed | undefined;
}

const ORDERED: SearchParameter['type'][] = ['date', 'number', 'quantity'];
const SIMPLE: SearchParameter['type'][] = ['token', 'string', 'reference', 'uri', ...ORDERED];
const OPEN_PERIOD_START = '2021-06-15T11:00:00Z';

/** The two seeds' terms, the lower first. */
export function orderedTerms({ parameter, anchor, term, miss, missTerm }: Trial): [string, string] | undefined {
  const [own, other] = [anchor, miss].map((seed) => seed?.valuesOf(parameter)[0]);
  if (!missTerm || !own || !other || !('low' in own && 'low' in other)) return undefined;
  return own.low < other.low ? [term, missTerm] : [missTerm, term];
}

/** Each prefix is tried at a seed's own value, where it differs from its neighbours. */
function prefixFeature(prefix: Prefix, end: 0 | 1, types = ORDERED): ValueFeature {
  return {
    name: prefix,
    title: `the prefix ${prefix}`,
    section: 'prefix',
    meaning: 'a prefix was ignored or compared wrongly',
    types,
    declaredBy: ['comparator', prefix],
    searches(trial) {
      const terms = orderedTerms(trial);
      return terms ? [[criterion(trial.parameter, prefix + terms[end])]] : [];
    },
  };
}

function modifierFeature(
  modifier: string,
  types: ValueFeature['types'],
  terms: (trial: Trial) => string[],
): ValueFeature {
  return {
    name: modifier,
    title: `the modifier :${modifier}`,
    section: 'modifiers',
    meaning: 'a modifier was ignored or applied wrongly',
    types,
    declaredBy: ['modifier', modifier],
    searches: (trial) => terms(trial).map((term) => [criterion(trial.parameter, term, modifier)]),
  };
}

/** `forms` takes a seeded text without its ending. */
function ofSeededText(forms: (stem: string) => string[]): (trial: Trial) => string[] {
  return ({ term }) => (term.endsWith(TEXT_ENDING) ? forms(term.slice(0, -TEXT_ENDING.length)) : []);
}

function eachAlone(terms: (trial: Trial) => string[]): ValueFeature['searches'] {
  return (trial) => terms(trial).map((term) => [criterion(trial.parameter, term)]);
}

export const VALUE_FEATURES: readonly ValueFeature[] = [
  prefixFeature('gt', 0),
  prefixFeature('ge', 1),
  prefixFeature('lt', 1),
  prefixFeature('le', 0),
  prefixFeature('ne', 0),
  prefixFeature('sa', 0, ['date']),
  prefixFeature('eb', 1, ['date']),
  modifierFeature('missing', SIMPLE, () => ['false', 'true']),
  modifierFeature('not', ['token'], ({ term, miss }) => (miss ? [term] : [])),
  modifierFeature(
    'exact',
    ['string'],
    ofSeededText((stem) => [stem + TEXT_ENDING, stem]),
  ),
  modifierFeature(
    'contains',
    ['string'],
    ofSeededText((stem) => [stem.slice(1)]),
  ),
  {
    name: 'or',
    title: 'either of two values',
    section: 'combining',
    meaning: 'values separated by commas were not taken as alternatives',
    types: SIMPLE,
    declaredBy: ['multipleOr', true],
    // A server that ignores the parameter finds both as well, so one value is tried alone.
    searches: ({ parameter, term, missTerm }) =>
      missTerm ? [[criterion(parameter, [term, missTerm])], [criterion(parameter, term)]] : [],
  },
  {
    name: 'and',
    title: 'two bounds at once',
    section: 'combining',
    meaning: 'the values of a repeated parameter were not all applied',
    types: ORDERED,
    declaredBy: ['multipleAnd', true],
    searches: (trial) =>
      (orderedTerms(trial) ?? []).map((term) =>
        ['ge', 'le'].map((prefix) => criterion(trial.parameter, prefix + term)),
      ),
  },
  {
    name: 'both',
    title: 'two values at once',
    section: 'combining',
    meaning: 'the values of a repeated parameter were not all applied',
    types: ['token', 'string', 'reference'],
    declaredBy: ['multipleAnd', true],
    searches: ({ parameter, term, missTerm }) =>
      missTerm ? [term, missTerm].map((second) => [criterion(parameter, term), criterion(parameter, second)]) : [],
  },
  {
    name: 'system',
    title: 'a code with and without its system',
    section: 'token',
    meaning: "a token's system was ignored or demanded",
    types: ['token'],
    searches: eachAlone(({ term }) => {
      const [, code] = splitUnescaped(term, '|');
      return code ? [code, `${escapeValue(EXAMPLE_BASE)}/other-system|${code}`, `|${code}`] : [];
    }),
  },
  {
    name: 'start',
    title: 'the start of a text',
    section: 'string',
    meaning: 'a string search did not match by the start of the text',
    types: ['string'],
    searches: eachAlone(ofSeededText((stem) => [stem, stem.slice(1)])),
  },
  {
    name: 'case',
    title: 'a text in another case and without its accents',
    section: 'string',
    meaning: 'a string search was sensitive to case or accents',
    types: ['string'],
    searches: eachAlone(ofSeededText((stem) => [stem.replace(/^\w+/, (word) => word.toUpperCase()), `${stem}Muller`])),
  },
  {
    name: 'precision',
    title: 'a month, and a time in another zone',
    section: 'date',
    meaning: 'a date was not read as the range of time that it stands for',
    types: ['date'],
    searches: eachAlone(({ term }) =>
      term.endsWith('T11:00:00Z') ? [term.slice(0, 7), term.replace('11:00:00Z', '13:00:00+02:00')] : [],
    ),
  },
  {
    name: 'open-period',
    title: 'a time within a period that has no end',
    section: 'date',
    meaning: 'a date search went wrong on an open-ended period',
    types: ['date'],
    seed: ({ planter, anchor, parameter }) => planter.withOpenPeriod(anchor, parameter, OPEN_PERIOD_START),
    searches: eachAlone(() => ['ge2024-01-01', 'lt2020-01-01']),
  },
];
