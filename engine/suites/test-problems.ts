import { messageOf } from '../base/workbench-error.ts';
import { nameSentBy, namesGivenBy, namesNeededBy } from './dependencies.ts';
import type { PathProblem } from './parse-checked.ts';
import { applyPatch } from './patch.ts';
import { BUILT_IN_NAMES } from './placeholders.ts';
import type { Step } from './step-schema.ts';
import type { Fixture, Test } from './suite-schema.ts';

function bodyProblem(step: Step, fixture: Fixture | undefined): string | undefined {
  if (step.do === 'create' || step.do === 'request') {
    const bodies = [step.fixture, step.resource, 'text' in step ? step.text : undefined];
    const count = bodies.filter((body) => body !== undefined).length;
    if (count > 1) return 'Give only one of "fixture", "resource" and "text"';
    if (count === 0 && step.do === 'create') return 'Give the "fixture" or the "resource" to create';
  }
  if (!fixture) return undefined;
  if (!fixture.resource) return `The fixture "${fixture.name}" has no resource to send`;
  try {
    const twin = applyPatch(fixture.resource, 'twinPatch' in step ? step.twinPatch : undefined);
    applyPatch(twin, 'patch' in step ? step.patch : undefined);
    return undefined;
  } catch (error) {
    return messageOf(error).replace(/\.$/, '');
  }
}

/** The mistakes in a test that its schema cannot see. */
export function problemsOfTest(test: Test, fixtures: ReadonlyMap<string, Fixture>): PathProblem[] {
  const given = new Set<string>();
  const unknown = (names: (string | undefined)[]): string[] =>
    [...new Set(names)]
      .filter((name) => name !== undefined && !given.has(name) && !fixtures.has(name))
      .map((name) => `"${name}" is neither a fixture nor a name given by an earlier step`);
  const problems = unknown(test.uses ?? []).map((message): PathProblem => ({ path: ['uses'], message }));
  for (const [index, step] of test.steps.entries()) {
    const sent = nameSentBy(step);
    const messages = [
      ...unknown([sent, ...namesNeededBy(step).filter((name) => !('as' in step && step.as === name))]),
      bodyProblem(step, sent === undefined || given.has(sent) ? undefined : fixtures.get(sent)),
      step.do === 'survey' && step.check === 'search' && !step.parameter ? 'Name the "parameter" to try' : undefined,
      ...namesGivenBy(step).map((name) => (BUILT_IN_NAMES.has(name) ? `The name "${name}" is built in` : undefined)),
    ];
    for (const message of messages) if (message) problems.push({ path: ['steps', index], message });
    for (const name of namesGivenBy(step)) given.add(name);
  }
  return problems;
}
