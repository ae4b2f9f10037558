import type { SearchParameter } from '../../../guides/conformance-types.ts';
import { type PlannedSearch, searchName, type TypePlan } from './search-plan.ts';
import type { Planting } from './seedbed.ts';
import { termForNothing } from './terms.ts';
import { criterion, type Draft, needsFor, orRefused, probe, type SearchKit, type SearchStep } from './test-parts.ts';

function stepsFor({ anchor, misses }: Planting, parameters: SearchParameter[]): SearchStep[] {
  const criteria = parameters.map((parameter) => criterion(parameter, anchor.termOf(parameter) ?? ''));
  const seeds = [...misses.values()].filter((seed) => seed !== undefined);
  const found = probe([anchor, ...seeds], criteria, 'a search parameter was ignored or matched wrongly');
  // Where the profile fixes the value, it is the search that differs instead of the seed.
  const emptied = criteria.flatMap(({ parameter, values: [term = ''] }, at) => {
    if (misses.get(parameter)) return [];
    const other = criteria.with(at, criterion(parameter, termForNothing(parameter, term)));
    return [orRefused(probe([anchor], other, 'a search parameter was ignored'))];
  });
  return [found, ...emptied];
}

function draftFor({ context }: SearchKit, { type, seedbed }: TypePlan, search: PlannedSearch): Draft[] {
  const { parameters, level, isDeclared } = search;
  const codes = parameters.map(({ code }) => code);
  const planting = seedbed.plantingFor(parameters);
  if (!planting) {
    const message = `The search ${type}?${codes.join('&')} is not tested: no valid ${type} could be made that it would find.`;
    if (isDeclared) context.report({ severity: 'information', message });
    return [];
  }
  const [only, second] = parameters;
  return [
    {
      anchor: planting.anchor,
      name: searchName(search),
      title: `Searching ${type} by ${codes.join(' and ')} finds the match and not the near ${second ? 'misses' : 'miss'}`,
      level,
      section: `search.html#${second ? 'combining' : only?.type}`,
      needs: needsFor(type, parameters),
      steps: stepsFor(planting, parameters),
    },
  ];
}

/** Each parameter and combination, with a seed that it must find and near misses that it must not. */
export function parameterTests(kit: SearchKit, plan: TypePlan): Draft[] {
  return plan.searches.flatMap((search) => draftFor(kit, plan, search));
}
