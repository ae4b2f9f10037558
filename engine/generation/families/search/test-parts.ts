import { type FhirVersion, specificationUrl } from '../../../fhir/versions.ts';
import type { SearchParameter } from '../../../guides/conformance-types.ts';
import type { Level } from '../../../results/result.ts';
import type { ValueCriterion } from '../../../search/query.ts';
import type { Query, StepOf } from '../../../suites/step-schema.ts';
import type { Test } from '../../../suites/suite-schema.ts';
import type { GenerationContext } from '../../context.ts';
import type { Planter } from './planter.ts';
import type { Seed } from './seed.ts';
import { asSuiteText, isUniqueToRun } from './terms.ts';

/** A server's search works much alike for every type, so what the guide does not ask for is tried only this often. */
const SAMPLES = 2;
export const DECLINED = [400, 403, 422, 501];

export type SearchStep = StepOf<'search'>;

export interface SearchKit {
  context: GenerationContext;
  planter: Planter;
  /** The types on which each optional feature has been tried. */
  tried: Map<string, Set<string>>;
}

export interface Draft {
  /** Of the type searched. */
  anchor: Seed;
  name: string;
  title: string;
  /** How strongly the guide asks for the feature. */
  level: Level;
  /** Such as `search.html#date`. */
  section: string;
  needs?: string[];
  steps: Test['steps'];
}

export function criterion(parameter: SearchParameter, values: string | string[], modifier?: string): ValueCriterion {
  return { kind: 'value', parameter, modifier, values: [values].flat() };
}

export function needsFor(type: string, parameters: readonly SearchParameter[]): string[] {
  // Every server that searches must know `_id`, and many do not trouble to say so.
  return parameters.filter(({ code }) => code !== '_id').map(({ code }) => `${type} search ${code}`);
}

export function idsOf(seeds: readonly Seed[]): string {
  return seeds.map(({ id }) => id).join(',');
}

export function namesOf(seeds: readonly Seed[]): string[] {
  return seeds.map(({ name }) => name);
}

export function queryOf(criteria: readonly ValueCriterion[]): Query {
  const byName = Map.groupBy(criteria, ({ parameter, modifier }) => parameter.code + (modifier ? `:${modifier}` : ''));
  const entries = [...byName].map(([name, alike]) => {
    const values = alike.map((each) => asSuiteText(each.values.join(',')));
    return [name, values.length === 1 ? values.join() : values];
  });
  return Object.fromEntries(entries) as Query;
}

/**
 * A search that must find the seeds that match and miss the rest. Unless a value is unique to the run, it is held to
 * the seeds' ids, so that other people's data plays no part.
 */
export function probe(
  among: readonly [Seed, ...Seed[]],
  criteria: readonly ValueCriterion[],
  meaning: string,
): SearchStep {
  const seeds = [...new Set(among)];
  const finds = seeds.filter((seed) => criteria.every((each) => seed.matches(each)));
  const omits = seeds.filter((seed) => !finds.includes(seed));
  const isNarrow = criteria.some(({ modifier, values }) => modifier !== 'not' && values.every(isUniqueToRun));
  return {
    do: 'search',
    type: among[0].type,
    query: { ...queryOf(criteria), ...(!isNarrow && { _id: idsOf(seeds) }) },
    ...(finds.length > 0 && { finds: namesOf(finds) }),
    ...(omits.length > 0 && { omits: namesOf(omits) }),
    meaning,
  };
}

/** A server may answer a code that it does not know with an error (search.html#errors). */
export function orRefused(step: SearchStep): SearchStep {
  return { ...step, expect: { status: [200, 400, 422] } };
}

/** A list of ids that the server cannot search by must not be held against the parameter under test. */
function withIdListChecked(steps: Test['steps']): Test['steps'] {
  const scoped = steps.filter((step) => step.do === 'search' && String(step.query._id).includes(','));
  const [first] = scoped;
  if (first?.do !== 'search') return steps;
  const ids = String(first.query._id);
  const finds = ids.split(',').map((id) => id.slice('${'.length, -'.id}'.length));
  return [
    { do: 'search', setup: true, label: 'Find the seeds by id', type: first.type, query: { _id: ids }, finds },
    ...steps,
  ];
}

/**
 * An optional feature may be refused, and asks for strict handling so that it is not ignored instead. Where it is
 * offered and gives the wrong answer, that is worth a warning.
 */
export function searchTest(
  version: FhirVersion,
  { anchor, name, title, level, section, needs = [], steps }: Draft,
): Test {
  const { type, instance } = anchor;
  const optional = (step: Test['steps'][number]): Test['steps'][number] =>
    step.do === 'search' && !step.expect ? { ...step, headers: { prefer: 'handling=strict' }, skipOn: DECLINED } : step;
  return {
    id: `search/${type}/${name}`,
    title,
    kind: 'search',
    level: level === 'SHALL' ? 'SHALL' : 'SHOULD',
    ...(instance.profile && { profile: instance.profile }),
    source: { url: specificationUrl(version, section) },
    needs: [...new Set([`${type} create`, `${type} search-type`, ...needs])],
    steps: withIdListChecked(level === 'MAY' ? steps.map(optional) : steps),
  };
}

/** Makes an optional feature's test, unless the feature has been tried enough, or already on this type. */
export function sampled({ tried }: SearchKit, feature: string, type: string, make: () => Draft | undefined): Draft[] {
  const types = tried.get(feature) ?? new Set();
  const draft = types.size < SAMPLES && !types.has(type) ? make() : undefined;
  if (!draft) return [];
  tried.set(feature, types.add(type));
  return [draft];
}
