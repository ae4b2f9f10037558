import type { StructureDefinition } from '../../guides/conformance-types.ts';
import type { Test } from '../../suites/suite-schema.ts';
import { placedRulesOf } from '../../validation/rules.ts';
import type { PlacedRule } from '../../validation/rules.ts';
import { assumptionsOf, partsNamed, sizeOf, without } from '../instances/part.ts';
import type { Part } from '../instances/part.ts';
import { contradictionOf } from '../rules/contradictions.ts';
import { rulesHolding, slicesDefinedBy } from '../rules/discriminated.ts';
import { CaseFinder } from '../rules/find-case.ts';
import { obstacleTo } from '../rules/obstacles.ts';
import { offerTests, returnedTest } from '../rules/rule-steps.ts';
import type { RuleTest } from '../rules/rule-steps.ts';
import { distinctNames } from '../subjects.ts';
import type { Workshop } from '../workshop.ts';

interface Bases {
  examples: Part[];
  minimal: Part | undefined;
  /** The profile's smallest instance even if that is not valid. */
  attempt: Part;
}

type Outcome = { tests: RuleTest[] } | { status: 'untestable' | 'missed'; reason: string };

const EXAMPLES_PER_PROFILE = 4;
const SERVER_ASSIGNED = /^\w+\.(id|meta\.versionId|meta\.lastUpdated)$/;
/** What a server may leave out of what it stores, though it was sent. */
const SERVER_KEPT = /^\w+\.(meta|meta\.profile|text)$/;

function basesOf(profile: StructureDefinition, { synthesis, examples }: Workshop): Bases {
  const withoutNarrative = (root: Part): Part => {
    const bare = without(root, partsNamed(root, 'text'));
    return synthesis.isValid(bare) ? bare : root;
  };
  const minimal = synthesis.minimal(profile.url);
  const guesses = minimal ? assumptionsOf(minimal).length : Infinity;
  // A Bundle from a guide writes to ids of its own choosing, so it is no twin to submit.
  const usable = (profile.type === 'Bundle' ? [] : examples.of(profile.url))
    .flatMap((example) => examples.sendable(example) ?? [])
    .filter((root) => assumptionsOf(root).length <= guesses)
    .sort((first, second) => sizeOf(first) - sizeOf(second));
  return {
    examples: usable.slice(0, EXAMPLES_PER_PROFILE).map(withoutNarrative),
    minimal,
    attempt: synthesis.attemptAt(profile.type, profile) ?? synthesis.builder.emptyResource(profile.type, profile),
  };
}

function withoutInstance({ attempt }: Bases, { synthesis }: Workshop): Outcome {
  const contradiction = contradictionOf(attempt, synthesis);
  if (contradiction) return { status: 'untestable', reason: `No instance can meet the profile: ${contradiction}.` };
  const [error] = synthesis.errorsOf(attempt);
  return {
    status: 'missed',
    reason: `No valid instance of the profile was found. At ${error?.location}: ${error?.message}`,
  };
}

function outcomeOf(placed: PlacedRule, bases: Bases, valid: Part, workshop: Workshop): Outcome {
  const { rule } = placed;
  const { synthesis } = workshop;
  const isAssigned =
    SERVER_ASSIGNED.test(rule.elementId) ||
    (rule.elementId.endsWith('.meta') && rule.kind === 'min' && SERVER_KEPT.test(rule.elementId));
  if (isAssigned && rule.kind === 'max')
    return { status: 'untestable', reason: 'Servers assign this element, whatever they are sent.' };
  const isReturned = isAssigned || (rule.kind === 'min' && SERVER_KEPT.test(rule.elementId));
  const returned = isReturned ? [returnedTest(rule, valid, workshop)] : [];
  if (isAssigned) return { tests: returned };

  const finder = new CaseFinder(placed, synthesis);
  let found = finder.find(bases.examples, bases.minimal);
  const holding = found ? [] : slicesDefinedBy(placed).flatMap(rulesHolding);
  if (holding.length > 0) found = new CaseFinder(placed, synthesis, holding).find(bases.examples, bases.minimal);
  const tests = [...(found ? offerTests(rule, found, workshop) : []), ...returned];
  if (tests.length > 0) return { tests };

  const obstacle = obstacleTo(placed, valid.shape, finder.attempts, workshop);
  if (obstacle) return { status: 'untestable', reason: obstacle };
  const { hadTwin, invalidTwin } = finder.attempts;
  const [error] = invalidTwin && !hadTwin ? synthesis.errorsOf(invalidTwin) : [];
  const reason = hadTwin ? 'No instance that breaks it was found.' : 'No valid instance with this element was found.';
  return { status: 'missed', reason: error ? `${reason} At ${error.location}: ${error.message}` : reason };
}

/** For each rule, an instance that breaks it beside one that does not. Each rule's fate goes into the coverage. */
export function* ruleTests(workshop: Workshop): Generator<Test> {
  const distinct = distinctNames();
  for (const { name, profile } of workshop.subjects) {
    if (!profile) continue;
    const bases = basesOf(profile, workshop);
    const valid = bases.minimal ?? bases.examples[0];
    let hopeless: Outcome | undefined;
    for (const placed of placedRulesOf(profile, workshop.validator.profiles)) {
      const { id, description } = placed.rule;
      const outcome = valid
        ? outcomeOf(placed, bases, valid, workshop)
        : (hopeless ??= withoutInstance(bases, workshop));
      const about = { rule: id, profile: profile.url, description };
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
}
