import { messageOf } from '../base/workbench-error.ts';
import type { TestResult } from '../results/result.ts';
import { namesNeededBy } from '../suites/dependencies.ts';
import { offers } from '../suites/features.ts';
import type { Step } from '../suites/step-schema.ts';
import type { Test } from '../suites/suite-schema.ts';
import { problemsOfTest } from '../suites/test-problems.ts';
import { listed, type StepOutcome } from './checks/breach.ts';
import { bringIn, type RunContext, type TestContext } from './run-context.ts';
import { quoted, runClaim } from './steps/claim-step.ts';
import { runExchange } from './steps/exchange-step.ts';
import { runOffer } from './steps/offer-step.ts';
import { runSearch } from './steps/search-step.ts';
import { runSurvey } from './survey/survey-step.ts';
import { TestEnded } from './test-ended.ts';
import { sentenceOf, verdictOf, type Observations } from './verdict.ts';

async function runStep(step: Step, context: TestContext): Promise<StepOutcome> {
  const { run, scope } = context;
  // A step may compare its answer with what it sends itself.
  await bringIn(
    namesNeededBy(step).filter((name) => !('as' in step && step.as === name)),
    scope,
    run,
  );
  switch (step.do) {
    case 'create':
    case 'request':
      return runExchange({ ...scope.fill({ ...step, expect: undefined }), expect: step.expect }, context);
    case 'search':
      return runSearch({ ...scope.fill({ ...step, expect: undefined }), expect: step.expect }, context);
    case 'accept':
    case 'reject':
      return runOffer(step, context);
    case 'claim':
      return runClaim(step, context);
    case 'survey':
      return runSurvey(step, context);
  }
}

function checkApplies({ test, run }: TestContext): void {
  const absent = (test.needs ?? []).filter((feature) => !offers(run.offered, feature) && !run.required.has(feature));
  if (absent.length > 0) {
    const message = `The server does not claim ${listed(quoted(absent), 'or')}, which the guide does not require.`;
    throw new TestEnded('skip', 'An optional feature is not offered', message);
  }
  const [problem] = problemsOfTest(test, run.fixtures);
  if (problem) {
    const [part, index] = problem.path;
    const place = typeof index === 'number' ? `Step ${index + 1}` : `"${part}"`;
    throw new TestEnded('error', 'The test has a mistake in it', `${place} cannot be run. ${problem.message}.`);
  }
}

async function runSteps(context: TestContext, observed: Observations): Promise<void> {
  const { test, scope, run } = context;
  checkApplies(context);
  await bringIn(test.uses ?? [], scope, run);
  const isAlone = test.steps.filter(({ setup }) => !setup).length === 1;
  for (const step of test.steps) {
    const { breaches, seen, unchecked = [], isLast } = await runStep(step, context);
    const label = step.label ?? context.evidence.at(-1)?.label;
    if (step.setup) {
      const [first] = breaches;
      if (!first) continue;
      const message = `A prerequisite failed. ${sentenceOf({ ...first, step: label })}`;
      throw new TestEnded('inconclusive', `A prerequisite failed: ${first.cause}`, message);
    }
    observed.breaches.push(...breaches.map((breach) => (isAlone ? breach : { ...breach, step: label })));
    observed.unchecked.push(...unchecked);
    if (seen) observed.seen.push(seen);
    if (isLast || breaches.some(({ endsTest }) => endsTest)) return;
  }
}

/** Never throws: whatever goes wrong is the test's result. */
export async function runTest(test: Test, run: RunContext): Promise<TestResult> {
  const context: TestContext = {
    run,
    test,
    scope: run.newScope(),
    evidence: [],
    borrowed: [],
    ownNames: new Set(),
    latest: new Map(),
    hasSentCopy: false,
  };
  const observed: Observations = { breaches: [], seen: [], unchecked: [] };
  try {
    await runSteps(context, observed);
  } catch (error) {
    observed.ending =
      error instanceof TestEnded ? error : new TestEnded('error', 'The test could not be run', messageOf(error));
  }
  const { id, title, kind, level, source, profile } = test;
  const [change] = test.steps.flatMap((step) => ('change' in step && step.change) || []);
  const exchanges = [...(observed.ending?.exchanges ?? []), ...context.borrowed, ...context.evidence];
  const own = context.evidence.length > 0 ? context.evidence : context.borrowed;
  return {
    id,
    title,
    kind,
    level,
    source,
    ...(profile && { profile }),
    ...(change && { change }),
    ...verdictOf(level, observed),
    // Time on the wire, which does not depend on how long the test waited for its turn.
    durationMs: Math.round(own.reduce((sum, exchange) => sum + exchange.durationMs, 0)),
    exchanges,
  };
}
