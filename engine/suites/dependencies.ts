import type { Expectation, Results } from './expectation-schema.ts';
import { BUILT_IN_NAMES, placeholdersIn } from './placeholders.ts';
import type { Step } from './step-schema.ts';
import type { Fixture, Test } from './suite-schema.ts';

export function expectationsOf(step: Step): Expectation[] {
  return 'expect' in step && step.expect ? [step.expect].flat() : [];
}

export function namesInPlaceholders(value: unknown): string[] {
  return placeholdersIn(value)
    .map(({ name }) => name)
    .filter((name) => !BUILT_IN_NAMES.has(name));
}

function namesInResults({ finds = [], omits = [], includes = [], excludes = [] }: Results = {}): string[] {
  return [...finds, ...omits, ...includes, ...excludes];
}

/** The fixtures and earlier steps whose resources must be on the server before this step. */
export function namesNeededBy(step: Step): string[] {
  const answers = expectationsOf(step).flatMap((expectation) => [expectation, ...(expectation.entries ?? [])]);
  return [
    ...namesInPlaceholders(step),
    ...(step.do === 'search' ? namesInResults(step) : []),
    ...answers.flatMap(({ results, sameAs }) => [...namesInResults(results), ...(sameAs ? [sameAs] : [])]),
  ];
}

/** The name of the resource that the step sends a copy of. */
export function nameSentBy(step: Step): string | undefined {
  if ('twin' in step) return step.twin;
  return 'fixture' in step ? step.fixture : undefined;
}

/** The names that the step gives to later ones. */
export function namesGivenBy(step: Step): string[] {
  return [...('as' in step && step.as ? [step.as] : []), ...Object.keys(('save' in step && step.save) || {})];
}

export function namesNeededByFixture(fixture: Fixture): string[] {
  return [...(fixture.uses ?? []), ...namesInPlaceholders([fixture.resource, fixture.find])];
}

/** The fixtures that the tests need, directly or through other fixtures, in the order given. */
export function fixturesUsedBy(tests: readonly Test[], fixtures: readonly Fixture[]): Fixture[] {
  const byName = new Map(fixtures.map((fixture) => [fixture.name, fixture]));
  const used = new Set<string>();
  for (const test of tests) {
    const given = new Set<string>();
    for (const name of test.uses ?? []) used.add(name);
    for (const step of test.steps) {
      for (const name of [nameSentBy(step), ...namesNeededBy(step)]) if (name && !given.has(name)) used.add(name);
      for (const name of namesGivenBy(step)) given.add(name);
    }
  }
  for (const name of used) {
    const fixture = byName.get(name);
    for (const needed of fixture ? namesNeededByFixture(fixture) : []) used.add(needed);
  }
  return fixtures.filter(({ name }) => used.has(name));
}
