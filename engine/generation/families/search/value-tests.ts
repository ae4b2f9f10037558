import { isObject, listOf, objectsOf } from '../../../fhir/json-value.ts';
import type { SearchParameter } from '../../../guides/conformance-types.ts';
import { type Level, LEVELS } from '../../../results/result.ts';
import { weakerOf } from '../../expectations.ts';
import { isGuideDefined, type PlannedSearch, type TypePlan } from './search-plan.ts';
import { criterion, type Draft, needsFor, probe, sampled, type SearchKit } from './test-parts.ts';
import { type Trial, VALUE_FEATURES, type ValueFeature } from './value-features.ts';

/** How strongly the guide's own SearchParameter asks for a feature. What it lists without saying is a SHOULD. */
export function demandOf(parameter: SearchParameter, [element, value]: [string, string | true]): Level {
  const position = isGuideDefined(parameter) ? listOf(parameter[element]).indexOf(value) : -1;
  if (position < 0) return 'MAY';
  const companion = listOf(parameter[`_${element}`])[position];
  const extensions = objectsOf(isObject(companion) ? companion.extension : undefined);
  const code = extensions.find(({ url }) => String(url).endsWith('/capabilitystatement-expectation'))?.valueCode;
  return LEVELS.find((level) => level === (code ?? 'SHOULD')) ?? 'MAY';
}

/** Each parameter, with the search in which the guide asks for it most strongly: a server need not take it alone. */
export function strongestUses({ searches }: TypePlan): Map<SearchParameter, PlannedSearch> {
  const uses = new Map<SearchParameter, PlannedSearch>();
  for (const search of searches.toSorted(
    (first, second) => LEVELS.indexOf(first.level) - LEVELS.indexOf(second.level),
  )) {
    for (const parameter of search.parameters) {
      if (!uses.has(parameter) && !parameter.code.startsWith('_')) uses.set(parameter, search);
    }
  }
  return uses;
}

export function trialOf(
  { planter }: SearchKit,
  plan: TypePlan,
  parameter: SearchParameter,
  use: PlannedSearch,
): Trial | undefined {
  const planting = plan.seedbed.plantingFor(use.parameters);
  const term = planting?.anchor.termOf(parameter);
  if (!planting || term === undefined) return undefined;
  const miss = planting.misses.get(parameter);
  return { parameter, anchor: planting.anchor, term, miss, missTerm: miss?.termOf(parameter), planter };
}

function draftOf(feature: ValueFeature, trial: Trial, use: PlannedSearch, level: Level): Draft | undefined {
  const { parameter, miss } = trial;
  const searches = feature.searches(trial);
  const anchor = feature.seed ? feature.seed(trial) : trial.anchor;
  if (!anchor || searches.length === 0) return undefined;
  const companions = use.parameters
    .filter((each) => each !== parameter)
    .map((each) => criterion(each, anchor.termOf(each) ?? ''));
  const steps = searches.map((criteria) =>
    probe(miss ? [anchor, miss] : [anchor], [...companions, ...criteria], feature.meaning),
  );
  if (!steps.some(({ finds }) => finds)) return undefined;
  return {
    anchor,
    name: `${parameter.code}/${feature.name}`,
    title: `Searching ${anchor.type} by ${parameter.code} takes ${feature.title}`,
    level,
    section: `search.html#${feature.section}`,
    needs: needsFor(anchor.type, use.parameters),
    steps,
  };
}

function reportUntried({ context }: SearchKit, type: string, parameter: SearchParameter, tested: Set<string>): void {
  const untried = (['comparator', 'modifier'] as const).flatMap((element) =>
    listOf(parameter[element])
      .map(String)
      .filter((value) => value !== 'eq' && !tested.has(value) && demandOf(parameter, [element, value]) !== 'MAY'),
  );
  if (untried.length === 0) return;
  const message = `The search ${type}?${parameter.code} is not tested with ${untried.join(', ')}: the guide lists this, but no such search could be made on a ${parameter.type} parameter.`;
  context.report({ severity: 'information', message });
}

/** Prefixes, modifiers, OR, AND and the rules of each type of parameter: all that the guide asks for, and a sample of the rest. */
export function* valueTests(kit: SearchKit, plan: TypePlan): Generator<Draft> {
  for (const [parameter, use] of strongestUses(plan)) {
    const trial = trialOf(kit, plan, parameter, use);
    if (!trial) continue;
    const tested = new Set<string>();
    for (const feature of VALUE_FEATURES.filter(({ types }) => types.includes(parameter.type))) {
      const { declaredBy, name } = feature;
      if (declaredBy && parameter[declaredBy[0]] === false) continue;
      const demand = declaredBy ? demandOf(parameter, declaredBy) : 'MAY';
      const make = (): Draft | undefined => draftOf(feature, trial, use, weakerOf(demand, use.level));
      const drafts = demand === 'MAY' ? sampled(kit, `${parameter.type} ${name}`, plan.type, make) : [make()];
      for (const draft of drafts.filter((each) => each !== undefined)) {
        tested.add(name);
        yield draft;
      }
    }
    reportUntried(kit, plan.type, parameter, tested);
  }
}
