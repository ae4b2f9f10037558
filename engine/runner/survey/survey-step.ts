import { counted } from '../../base/counted.ts';
import { LIMITS } from '../../base/limits.ts';
import { isObject, listOf, type Resource } from '../../fhir/json-value.ts';
import { splitCanonical } from '../../guides/canonical.ts';
import type { Exchange } from '../../results/result.ts';
import { asLiteral } from '../../suites/placeholders.ts';
import type { StepOf } from '../../suites/step-schema.ts';
import { isError } from '../../validation/finding.ts';
import { identityOf, referenceTo } from '../answer.ts';
import { describeStatus, endIfNotJudged, listed, type Breach, type StepOutcome } from '../checks/breach.ts';
import { checkConformance } from '../checks/check-content.ts';
import { mustSupportIds } from '../checks/must-support.ts';
import type { RunContext, TestContext } from '../run-context.ts';
import { runExchange } from '../steps/exchange-step.ts';
import { TestEnded } from '../test-ended.ts';
import { gather, localReferences, type Found } from './gather.ts';
import { surveySearch } from './survey-search.ts';

/** The rules by which a profile says what it is about: a resource that breaks one is about something else. */
const SUBJECT_RULE =
  /^[^/]+\/\w+\.(meta|(code|category|type)\b.*\/(fixed|pattern|binding)$|(code|category|type)\b.*:.*\/min$)/;

/**
 * A resource answers to a profile that it claims or fits. With no claim, it also answers to the guide's only profile
 * of its type, unless it is about something else.
 */
function answersTo(resource: Resource, profile: string, { guide, validator }: RunContext): boolean {
  const stated = listOf(isObject(resource.meta) ? resource.meta.profile : undefined);
  const claims = new Set(stated.map((url) => splitCanonical(String(url)).url));
  if (claims.has(profile)) return true;
  const ofType = guide.profiles.filter(({ type }) => type === resource.resourceType);
  if (ofType.some(({ url }) => claims.has(url))) return false;
  const errors = validator.validate(resource, { profiles: [profile] }).filter(isError);
  return errors.length === 0 || (ofType.length === 1 && !errors.some(({ ruleId = '' }) => SUBJECT_RULE.test(ruleId)));
}

/** One breach for each cause, naming the first resource that shows it. */
function checkValid(found: Found[], leftOut: number, profile: string, run: RunContext): StepOutcome {
  const outcomes = found.map(({ resource }) => ({ resource, ...checkConformance(resource, profile, run) }));
  const all = outcomes.flatMap(({ resource, breaches }) => breaches.map((breach) => ({ resource, breach })));
  const breaches = [...Map.groupBy(all, ({ breach }) => breach.cause).values()].flatMap(([first, ...others]) => {
    if (!first) return [];
    const { resource, breach } = first;
    const more = others.length > 0 ? ` and ${others.length} more of the ${found.length} found` : '';
    return { ...breach, detail: `in ${resource.resourceType}/${resource.id}${more}` };
  });
  const unchecked = outcomes.flatMap((outcome) => outcome.unchecked);
  const others = leftOut > 0 ? `, leaving out ${leftOut} that neither claim nor fit the profile` : '';
  return { breaches, unchecked, seen: `Found no error in ${counted(found.length, 'resource')}${others}` };
}

function checkMustSupport(found: Found[], profile: string, run: RunContext): StepOutcome {
  const wanted = mustSupportIds(profile, run);
  const present = new Set(found.flatMap(({ resource }) => [...run.validator.elementsPresent(resource, profile)]));
  const unseen = wanted.filter((id) => !present.has(id));
  const seen = `Saw ${wanted.length - unseen.length} of ${wanted.length} must-support elements in ${counted(found.length, 'resource')}`;
  if (unseen.length === 0) return { breaches: [], seen };
  // Data that lacks an element does not show that the server cannot hold it.
  const message = `${seen}. Not seen: ${unseen.join(', ')}. Name patients or searches whose data has them.`;
  throw new TestEnded('inconclusive', 'The data does not show every must-support element', message);
}

function checkRead([first]: Found[], context: TestContext): Promise<StepOutcome> {
  const { resourceType, id = '' } = first?.resource ?? {};
  const that = [{ path: 'id', equals: asLiteral(id), says: 'the resource has the id that was read' }];
  const expect = { status: [200], resourceType, that };
  return runExchange(
    { do: 'request', method: 'GET', url: `${resourceType}/${encodeURIComponent(id)}`, expect },
    context,
  );
}

async function checkReferences(found: Found[], { run, evidence }: TestContext): Promise<StepOutcome> {
  const all = [...new Set(found.flatMap(({ resource }) => localReferences(resource, run)))];
  if (all.length === 0) {
    throw new TestEnded('skip', 'There is nothing to resolve', 'The data found refers to nothing on this server.');
  }
  const breaches: Breach[] = [];
  const unchecked =
    all.length > LIMITS.surveyedReferences ? [`${all.length - LIMITS.surveyedReferences} further references`] : [];
  let resolved = 0;
  for (const url of all.slice(0, LIMITS.surveyedReferences)) {
    const exchanges: Exchange[] = [];
    const answer = await run.gateway
      .send({ label: 'Resolve a reference', method: 'GET', url }, exchanges)
      .finally(() => {
        if (resolved === 0 || exchanges[0]?.response?.status !== 200) evidence.push(...exchanges);
      });
    endIfNotJudged(answer, run, [403]);
    const identity = identityOf(answer.resource);
    if (answer.status === 200 && identity && referenceTo(identity) === url) resolved += 1;
    else if (answer.status === 403) unchecked.push(`${url}, which the credentials may not read`);
    else
      breaches.push({
        expected: `to read ${url}`,
        received: describeStatus(answer, run),
        cause: 'a reference does not resolve',
      });
  }
  if (resolved + breaches.length === 0) {
    throw new TestEnded(
      'inconclusive',
      'The credentials do not allow the request (403)',
      `Not checked: ${listed(unchecked)}.`,
    );
  }
  return { breaches, unchecked, seen: `Resolved ${counted(resolved, 'reference')}` };
}

export async function runSurvey(step: StepOf<'survey'>, context: TestContext): Promise<StepOutcome> {
  const { run } = context;
  const { type, profile, check, parameter = '' } = step;
  if (!run.inputs.patients?.length && !run.inputs.searches?.length) {
    const message =
      'This test examines data that is already on the server. Give the run patient ids or searches to start from.';
    throw new TestEnded('skip', 'The run was given no patients or searches', message);
  }
  const gathered = await gather(type, run);
  context.borrowed.push(...gathered.exchanges);
  const found = await run.once(`survey ${type} ${profile}`, async () =>
    gathered.found.filter(({ resource }) => profile === undefined || answersTo(resource, profile, run)),
  );
  if (found.length === 0) {
    const what = gathered.found.length > 0 ? `${type} of the profile ${profile}` : type;
    const why = gathered.problems.length > 0 ? ` (${listed(gathered.problems, 'and', 2)})` : '';
    const message = `The patients and searches given lead to no ${what}${why}. Give a search that finds one.`;
    throw new TestEnded('inconclusive', 'There is no data', message);
  }
  switch (check) {
    case 'valid':
      return checkValid(found, gathered.found.length - found.length, profile ?? type, run);
    case 'must-support':
      return checkMustSupport(found, profile ?? type, run);
    case 'read':
      return checkRead(found, context);
    case 'references':
      return checkReferences(found, context);
    case 'search':
      return surveySearch(type, parameter, found, context);
  }
}
