import { compareText, splitCanonical } from '../../guides/canonical.ts';
import type { StructureDefinition } from '../../guides/conformance-types.ts';
import type { Guide } from '../../guides/guide.ts';
import type { Test } from '../../suites/suite-schema.ts';
import { tailOf } from '../../validation/profile/demands.ts';
import { placedRulesOf } from '../../validation/rules.ts';
import { safeName } from '../instances/fixture-store.ts';
import { basesOfExtension, basesOfProfile } from '../rules/bases.ts';
import type { Bases } from '../rules/bases.ts';
import { outcomeOf, outcomeWithoutInstance } from '../rules/rule-outcome.ts';
import type { Outcome } from '../rules/rule-outcome.ts';
import { distinctNames } from '../subjects.ts';
import type { Workshop } from '../workshop.ts';

/** The guide's extensions that none of its profiles names. */
function looseExtensionsOf({ files, profiles, definitions }: Guide): StructureDefinition[] {
  const types = profiles.flatMap(({ snapshot }) => snapshot.element.flatMap(({ type = [] }) => type));
  const named = new Set(types.flatMap(({ profile = [] }) => profile).map((url) => splitCanonical(String(url)).url));
  const urls = files
    .filter(({ resource }) => resource.resourceType === 'StructureDefinition' && resource.type === 'Extension')
    .map(({ resource }) => String(resource.url));
  return [...new Set(urls).difference(named)].sort(compareText).flatMap((url) => definitions.structure(url) ?? []);
}

/** For each rule, an instance that breaks it beside one that does not. Each rule's fate goes into the coverage. */
export function* ruleTests(workshop: Workshop): Generator<Test> {
  const distinct = distinctNames();
  const met = new Set<StructureDefinition>();

  function* testsOf(name: string, definition: StructureDefinition, bases: Bases | undefined): Generator<Test> {
    const valid = bases?.minimal ?? bases?.examples[0];
    let hopeless: Outcome | undefined;
    for (const placed of placedRulesOf(definition, workshop.validator.profiles)) {
      met.add(placed.node.structure);
      const { id, description } = placed.rule;
      const outcome =
        bases && valid
          ? outcomeOf(placed, bases, valid, workshop)
          : (hopeless ??= outcomeWithoutInstance(definition, workshop));
      const about = { rule: id, profile: definition.url, description };
      if (!('tests' in outcome)) {
        workshop.coverage.push({ ...about, ...outcome });
        continue;
      }
      const stem = `rule/${name}${id.slice(id.indexOf('/'))}`;
      const tests = outcome.tests.map(({ ending, ...test }) => ({ id: distinct(`${stem}/${ending}`), ...test }));
      workshop.coverage.push({ ...about, status: 'covered', tests: tests.map((test) => test.id) });
      yield* tests;
    }
  }

  for (const { name, profile } of workshop.subjects) {
    if (profile) yield* testsOf(name, profile, basesOfProfile(profile, workshop));
  }
  // An extension inside another has been tested there.
  for (const extension of workshop.selectsAll ? looseExtensionsOf(workshop.guide) : []) {
    if (!met.has(extension))
      yield* testsOf(safeName(tailOf(extension.url)), extension, basesOfExtension(extension, workshop));
  }
}
