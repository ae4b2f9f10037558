import { type JsonObject, listOf, objectsOf } from '../../fhir/json-value.ts';
import { splitUnescaped, unescapeValue } from '../../search/escapes.ts';
import { splitPrefix } from '../../search/matching/prefixes.ts';
import type { Criterion, Include, ValueCriterion } from '../../search/query.ts';
import type { SearchValue } from '../../search/search-value.ts';
import { type FhirRequest, parameterOf } from '../messages.ts';
import { answering, during, type Effect } from './effect.ts';

const IGNORED_MODIFIERS = new Set<unknown>(['exact', 'contains', 'not']);
const ORDERED_TYPES = new Set(['date', 'number', 'quantity']);

function changingCriteria(change: (criteria: Criterion[]) => Criterion[]): Effect {
  return { query: (query) => ({ ...query, criteria: change(query.criteria) }) };
}

function changingEach(change: (criterion: ValueCriterion) => Partial<ValueCriterion>): Effect {
  return changingCriteria((criteria) =>
    criteria.map((each) => (each.kind === 'value' ? { ...each, ...change(each) } : each)),
  );
}

function changingIncludes(change: (includes: Include[]) => Include[]): Effect {
  return { query: (query) => ({ ...query, includes: change(query.includes) }) };
}

/** Keeps a match only if each criterion on a parameter of this type also passes `isKept`. */
function narrowing(type: string, isKept: (found: SearchValue[], wanted: string[]) => boolean): Effect {
  return {
    matches(matches, { criteria }, index) {
      const affected = criteria
        .filter((each) => each.kind === 'value')
        .filter((each) => each.parameter.type === type && !each.modifier);
      return matches.filter((match) =>
        affected.every(({ parameter, values }) => isKept(index.valuesOf(match, parameter), values)),
      );
    },
  };
}

function changingNextLink(change: (link: JsonObject, request: FhirRequest) => JsonObject[]): Effect {
  return answering('search', (bundle, request) => ({
    ...bundle,
    link: objectsOf(bundle.link).flatMap((link) => (link.relation === 'next' ? change(link, request) : [link])),
  }));
}

/** A search by id still works, so that a test can be sure of its data. */
function isOrdinary({ parameter }: Criterion): boolean {
  return !parameter.code.startsWith('_');
}

export const SEARCH_EFFECTS = {
  'search-parameter-ignored': changingCriteria((criteria) => criteria.filter((criterion) => !isOrdinary(criterion))),
  'token-system-ignored': changingEach(({ parameter, modifier, values }) =>
    parameter.type === 'token' && !modifier
      ? { values: values.map((value) => splitUnescaped(value, '|')[1] || value) }
      : {},
  ),
  'string-case-sensitive': narrowing('string', (found, wanted) =>
    found.some((value) => value.kind === 'text' && wanted.some((text) => value.text.startsWith(unescapeValue(text)))),
  ),
  'modifier-ignored': changingEach(({ modifier }) => (IGNORED_MODIFIERS.has(modifier) ? { modifier: undefined } : {})),
  'prefix-ignored': changingEach(({ parameter, values }) =>
    ORDERED_TYPES.has(parameter.type) ? { values: values.map((value) => splitPrefix(value).rest) } : {},
  ),
  'or-first-value-only': changingEach((criterion) =>
    isOrdinary(criterion) ? { values: criterion.values.slice(0, 1) } : {},
  ),
  'and-last-value-only': changingCriteria((criteria) => [
    ...new Map(criteria.map((each) => [each.parameter, each])).values(),
  ]),
  'open-period-missed': narrowing('date', (found) =>
    found.some((value) => value.kind === 'date' && value.high !== Infinity),
  ),
  'chain-finds-nothing': {
    matches: (matches, { criteria }) => (criteria.some(({ kind }) => kind === 'chain') ? [] : matches),
  },
  'include-ignored': changingIncludes((includes) => includes.filter(({ reverse }) => reverse)),
  'revinclude-ignored': changingIncludes((includes) => includes.filter(({ reverse }) => !reverse)),
  'iterate-ignored': changingIncludes((includes) => includes.map((include) => ({ ...include, iterate: false }))),
  'unrequested-includes': changingIncludes((includes) =>
    includes.length > 0 ? [...includes, { reverse: false, iterate: false }] : includes,
  ),
  'next-link-dropped-with-include': changingNextLink((link, request) =>
    parameterOf(request, '_include') ? [] : [link],
  ),
  'paging-skips-entries': changingNextLink((link) => [
    { ...link, url: String(link.url).replace(/(?<=_offset=)\d+$/, (offset) => String(Number(offset) + 1)) },
  ]),
  'total-counts-includes': answering('search', (bundle) =>
    typeof bundle.total === 'number'
      ? { ...bundle, total: Math.max(bundle.total, listOf(bundle.entry).length) }
      : bundle,
  ),
  'post-search-drops-url-parameters': during('search', (request, perform) =>
    perform(request.body ? { ...request, query: [] } : request),
  ),
} satisfies Record<string, Effect>;
