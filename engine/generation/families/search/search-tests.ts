import type { Test } from '../../../suites/suite-schema.ts';
import type { GenerationContext } from '../../context.ts';
import { chainTests, hopsOf } from './chain-tests.ts';
import { includeTests } from './include-tests.ts';
import { parameterTests } from './parameter-tests.ts';
import { Planter } from './planter.ts';
import { resultTests } from './result-tests.ts';
import { planSearches, type TypePlan } from './search-plan.ts';
import { type Draft, type SearchKit, searchTest } from './test-parts.ts';
import { valueTests } from './value-tests.ts';

function* draftsFor(kit: SearchKit, plan: TypePlan): Generator<Draft> {
  yield* parameterTests(kit, plan);
  const anchor = plan.seedbed.plantingFor([])?.anchor;
  if (!anchor) {
    const message = `Searching ${plan.type} is not tested: no valid ${plan.type} could be made.`;
    return kit.context.report({ severity: 'information', message });
  }
  const hops = hopsOf(kit, plan);
  yield* valueTests(kit, plan);
  yield* chainTests(kit, plan, hops);
  yield* includeTests(kit, plan, anchor, hops);
  yield* resultTests(kit, plan, anchor);
}

/** Searches for seeded resources, with near misses beside them. */
export function* searchTests(context: GenerationContext): Generator<Test> {
  const kit: SearchKit = { context, planter: new Planter(context), tried: new Map() };
  const tests = new Map<string, Test>();
  for (const plan of planSearches(context, kit.planter)) {
    for (const draft of draftsFor(kit, plan)) {
      const test = searchTest(context.guide.fhirVersion, draft);
      // A sample of an optional include may be one that the guide declares, whose level then stands.
      if (!tests.has(test.id) || (draft.level === 'SHALL' && tests.get(test.id)?.level !== 'SHALL'))
        tests.set(test.id, test);
    }
  }
  yield* tests.values();
}
