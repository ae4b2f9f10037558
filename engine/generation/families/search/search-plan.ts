import { resourceNode } from '../../../fhir/fhir-node.ts';
import type { SearchParameter } from '../../../guides/conformance-types.ts';
import type { Level } from '../../../results/result.ts';
import type { GenerationContext, Instance } from '../../context.ts';
import type { TypeExpectations } from '../../expectations.ts';
import type { Planter } from './planter.ts';
import { Seedbed } from './seedbed.ts';

/** Tried first when a guide names no parameters. */
const USUAL = ['identifier', 'patient', 'subject', 'status', 'code', 'date', 'name', 'organization', 'value-quantity'];
const DEFAULTS_PER_KIND = 2;
const PROFILES_TRIED = 30;

/** One parameter, or several to be used together. */
export interface PlannedSearch {
  parameters: SearchParameter[];
  level: Level;
  /** Whether the guide names it, so that leaving it untested must be reported. */
  isDeclared: boolean;
}

export interface TypePlan {
  type: string;
  expected: TypeExpectations;
  /** How strongly the guide asks that the type can be searched at all. */
  level: Level;
  searches: PlannedSearch[];
  seedbed: Seedbed;
}

export function isGuideDefined({ url }: SearchParameter): boolean {
  return !String(url).startsWith('http://hl7.org/fhir/SearchParameter/');
}

function* startsOf({ instances, subjects }: GenerationContext, type: string): Generator<Instance> {
  const keys = subjects.filter((subject) => subject.type === type).map(({ key }) => key);
  const plainest = instances.minimal(type)?.profile;
  const ordered = keys.toSorted((first, second) => Number(second === plainest) - Number(first === plainest));
  yield* ordered
    .values()
    .flatMap((key) => [instances.minimal(key)].filter((each) => each !== undefined))
    .take(PROFILES_TRIED);
}

/** A few core parameters of each kind: the usual ones, then those that look at what the profile constrains. */
function defaultParameters(context: GenerationContext, { index }: Planter, type: string): SearchParameter[] {
  const [start] = startsOf(context, type);
  const full = start && context.instances.full(start.profile ?? type);
  if (!full) return [];
  const root = resourceNode(context.instances.sample(full));
  const rank = ({ code }: SearchParameter): number => (USUAL.includes(code) ? USUAL.indexOf(code) : USUAL.length);
  const candidates = [...index.catalog.of(type).values()]
    .filter(
      (each) =>
        !each.code.startsWith('_') && !isGuideDefined(each) && each.type !== 'special' && each.code !== 'phonetic',
    )
    .filter((each) => USUAL.includes(each.code) || index.nodesOf(root, each).some((node) => node.parent))
    .filter((each, _, all) => each.code !== 'subject' || !all.some(({ code }) => code === 'patient'))
    .sort((first, second) => rank(first) - rank(second));
  return [...Map.groupBy(candidates, (each) => each.type).values()].flatMap((ofKind) =>
    ofKind.slice(0, DEFAULTS_PER_KIND),
  );
}

function declaredSearches(context: GenerationContext, { index }: Planter, expected: TypeExpectations): PlannedSearch[] {
  const known = index.catalog.of(expected.type);
  const shared = context.expectations.searchParameters.filter(({ name }) => known.has(name));
  const singles = [...expected.searchParameters, ...shared].map(({ name, level }) => ({ parameters: [name], level }));
  return [...singles, ...expected.combinations].flatMap(({ parameters: names, level }) => {
    const parameters = names.flatMap((name) => known.get(name) ?? []);
    if (parameters.length === names.length) return [{ parameters, level, isDeclared: true }];
    const message = `The search ${expected.type}?${names.join('&')} is not tested: the guide asks for it, but a parameter has no definition that can be evaluated.`;
    context.report({ severity: 'warning', message });
    return [];
  });
}

export function searchName({ parameters }: Pick<PlannedSearch, 'parameters'>): string {
  return parameters.map(({ code }) => code).join('+');
}

function planFor(
  context: GenerationContext,
  planter: Planter,
  expected: TypeExpectations,
  level: Level,
  common: string[],
): TypePlan {
  const { type } = expected;
  const known = planter.index.catalog.of(type);
  const optional = (parameters: SearchParameter[], isDeclared: boolean): PlannedSearch[] =>
    parameters.map((parameter) => ({ parameters: [parameter], level: 'MAY', isDeclared }));
  const all = [
    ...declaredSearches(context, planter, expected),
    ...optional([...known.values()].filter(isGuideDefined), true),
    ...optional(expected.searchParameters.length === 0 ? defaultParameters(context, planter, type) : [], false),
    ...optional(
      common.flatMap((code) => known.get(code) ?? []),
      false,
    ),
  ];
  const searches = [...Map.groupBy(all, searchName).values()].flatMap((alike) => alike.slice(0, 1));
  const parameters = [...new Set(searches.flatMap((search) => search.parameters))];
  return { type, expected, level, searches, seedbed: new Seedbed(planter, () => startsOf(context, type), parameters) };
}

/** What to test on each type that can be searched. The parameters of every resource are tried on the first alone. */
export function planSearches(context: GenerationContext, planter: Planter): TypePlan[] {
  const selected = new Set(context.subjects.map(({ type }) => type));
  const searchable = [...context.expectations.types.values()].flatMap((expected) => {
    const level =
      expected.interactions.get('search-type') ?? (expected.searchParameters.length > 0 ? expected.level : undefined);
    return level && selected.has(expected.type) ? [{ expected, level }] : [];
  });
  return searchable.map(({ expected, level }, position) =>
    planFor(context, planter, expected, level, [
      '_id',
      '_profile',
      ...(position === 0 ? ['_lastUpdated', '_tag'] : []),
    ]),
  );
}
