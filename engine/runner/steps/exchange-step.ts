import type { Resource } from '../../fhir/json-value.ts';
import { expectationsOf, namesNeededByFixture } from '../../suites/dependencies.ts';
import type { Statuses } from '../../suites/expectation-schema.ts';
import { applyPatch } from '../../suites/patch.ts';
import type { StepOf } from '../../suites/step-schema.ts';
import { identityInUrl, identityOf, isAmong, isSuccess, referenceTo, writtenIdentity, type Answer } from '../answer.ts';
import { describeStatus, endIfGuessed, REFUSED_OR_TAKEN, type StepOutcome } from '../checks/breach.ts';
import { checkAnswer } from '../checks/check-answer.ts';
import { valuesAt } from '../checks/check-content.ts';
import type { MadeUp } from '../made-up-values.ts';
import { bringIn, type TestContext } from '../run-context.ts';
import { namedFrom } from '../scope.ts';
import { TestEnded } from '../test-ended.ts';
import { PREFER_RESOURCE, versionHeaders, withQuery } from './requests.ts';

type WritingStep = StepOf<'create' | 'request'>;

interface Body {
  resource?: Resource;
  madeUp: MadeUp;
  assumes: readonly string[];
}

async function bodyOf(step: WritingStep, context: TestContext): Promise<Body> {
  const { run, scope, test } = context;
  const { madeUp } = scope;
  const assumes = test.assumes ?? [];
  if (step.fixture === undefined) return { resource: step.resource, madeUp, assumes };
  const fixture = run.fixtures.get(step.fixture);
  if (!fixture || context.ownNames.has(step.fixture))
    return { resource: scope.named(step.fixture).resource, madeUp, assumes };
  await bringIn(namesNeededByFixture(fixture), scope, run);
  const own = context.hasSentCopy ? run.newMadeUp() : madeUp;
  context.hasSentCopy = true;
  return {
    resource: scope.fill(fixture.resource, own),
    madeUp: own,
    assumes: [...assumes, ...(fixture.assumes ?? [])],
  };
}

/** Judges the answer to any step that has `expect`, and saves the values that the step asks for. */
export function judge(
  step: StepOf<'create' | 'request' | 'search'>,
  usual: Statuses,
  answer: Answer,
  context: TestContext,
): StepOutcome {
  const { run, scope } = context;
  if (isAmong(answer.status, step.skipOn)) {
    const message = `The server answered ${describeStatus(answer, run)}: it does not offer this, and need not.`;
    throw new TestEnded('skip', 'An optional feature is not offered', message);
  }
  // Filled in only now, since they may speak of what this very step has named.
  const isNamed = !('as' in step && step.as) || isSuccess(answer);
  const outcome = checkAnswer(
    isNamed ? scope.fill(expectationsOf(step)) : expectationsOf(step),
    usual,
    answer,
    context,
  );
  if (outcome.breaches.some(({ endsTest }) => endsTest)) return outcome;
  for (const [name, path] of Object.entries(step.save ?? {})) {
    const [value] = answer.resource ? valuesAt(path, answer.resource, run) : [];
    if (value === undefined) {
      throw new TestEnded(
        'inconclusive',
        'A value to save is missing',
        `The answer has nothing at ${path} for "${name}".`,
      );
    }
    scope.names.set(name, String(value));
  }
  return { ...outcome, isLast: isAmong(answer.status, step.stopOn) };
}

/** `step` has its placeholders filled in, except in `expect`. */
export async function runExchange(step: WritingStep, context: TestContext): Promise<StepOutcome> {
  const { run, scope, evidence } = context;
  const { resource: original, madeUp, assumes } = await bodyOf(step, context);
  const { method, url } =
    step.do === 'create'
      ? { method: 'POST', url: original?.resourceType ?? '' }
      : { ...step, url: withQuery(step.url, step.query) };
  const target = url.includes('?') ? undefined : identityInUrl(url);
  const takesId = method === 'PUT' && target && step.fixture !== undefined;
  const resource = original && applyPatch(takesId ? { ...original, id: target.id } : original, step.patch);

  const isUpdate = method === 'PUT' || method === 'PATCH';
  // A conditional update names no id, but is meant for the resource that it sends again.
  const isResent = step.fixture !== undefined && context.ownNames.has(step.fixture);
  const subject = target ?? (isResent ? scope.named(step.fixture ?? '').identity : undefined);
  const latest = subject && context.latest.get(referenceTo(subject));
  const headers = {
    ...((isUpdate || resource) && PREFER_RESOURCE),
    ...(isUpdate && latest && versionHeaders(latest, run)),
    ...step.headers,
  };
  const label =
    step.label ?? (step.do === 'create' ? `Create a ${url}` : `${method} ${url.split('?')[0] || 'the base URL'}`);
  const body = step.do === 'request' ? step.text : undefined;
  const answer = await run.gateway.send({ label, method, url, headers, resource, body, format: step.format }, evidence);

  if (method !== 'GET' && method !== 'HEAD') context.writtenAt = performance.now();

  const written = writtenIdentity(answer, step.do === 'create' ? url : undefined);
  const identity = method === 'GET' ? (identityOf(answer.resource) ?? target) : (written ?? target);
  if (isSuccess(answer)) {
    const named = namedFrom(answer, identity, resource, madeUp);
    if (identity && method !== 'GET') context.latest.set(referenceTo(identity), named);
    if (step.as) {
      scope.names.set(step.as, named);
      context.ownNames.add(step.as);
    }
  }
  const outcome = judge(step, step.do === 'create' && !step.setup ? [201] : ['2xx'], answer, context);
  const wasRefused = isAmong(answer.status, REFUSED_OR_TAKEN) && outcome.breaches.some(({ endsTest }) => endsTest);
  if (resource && wasRefused) endIfGuessed(describeStatus(answer, run), assumes);
  return { ...outcome, seen: `${label}: ${answer.status}` };
}
