import { counted } from '../../base/counted.ts';
import { LIMITS } from '../../base/limits.ts';
import type { Resource } from '../../fhir/json-value.ts';
import type { StepOf } from '../../suites/step-schema.ts';
import { isSuccess } from '../answer.ts';
import { type Breach, type StepOutcome } from '../checks/breach.ts';
import { ResultsCheck, type MatchJudge } from '../checks/check-results.ts';
import type { GatewayRequest } from '../gateway.ts';
import type { TestContext } from '../run-context.ts';
import { TestEnded } from '../test-ended.ts';
import { judge } from './exchange-step.ts';
import { followPages } from './paging.ts';
import { encodeQuery, withQuery } from './requests.ts';

/** Some servers answer a repeated search from a cache, which would hide what a test has just written. */
const NO_CACHE = { 'cache-control': 'no-cache' };

function requestOf(step: StepOf<'search'>): GatewayRequest {
  const {
    type,
    query,
    urlQuery,
    format,
    label = `Search ${type} by ${Object.keys(query).join(', ') || 'nothing'}`,
  } = step;
  const headers = { ...NO_CACHE, ...step.headers };
  if (step.method !== 'POST')
    return { label, method: 'GET', url: withQuery(withQuery(type, urlQuery), query), headers, format };
  return {
    label,
    method: 'POST',
    url: withQuery(`${type}/_search`, urlQuery),
    headers: { 'content-type': 'application/x-www-form-urlencoded', ...headers },
    body: encodeQuery(query),
    format,
  };
}

async function searchOnce(step: StepOf<'search'>, context: TestContext, judgeMatch?: MatchJudge): Promise<StepOutcome> {
  const request = requestOf(step);
  const answer = await context.run.gateway.send(request, context.evidence);
  const outcome = judge(step, [200], answer, context);
  if (!isSuccess(answer) || outcome.breaches.some(({ endsTest }) => endsTest)) {
    return { ...outcome, seen: `${request.label}: ${answer.status}` };
  }
  const first = answer.resource;
  if (first?.resourceType !== 'Bundle' || first.type !== 'searchset') {
    const breach = {
      expected: 'a searchset Bundle',
      received: 'something else',
      cause: 'a search did not return a searchset',
    };
    return { breaches: [...outcome.breaches, breach] };
  }

  const check = new ResultsCheck(step, step.type.split('/').at(-1), context, judgeMatch);
  const take = (page: Resource): 'enough' | 'more' => {
    check.addPage(page);
    return check.isSettled() ? 'enough' : 'more';
  };
  const end = await followPages(first, take, context, {
    headers: { ...NO_CACHE, ...step.headers },
    format: step.format,
  });
  const explained = (breach: Breach): Breach =>
    step.meaning ? { ...breach, cause: step.meaning, detail: undefined } : breach;
  const found = check.breaches(end === 'last-page' || (end === 'enough' && check.breaches(false).length === 0));
  const breaches = [...outcome.breaches, ...found.map(explained), ...(typeof end === 'object' ? [end] : [])];
  if (end === 'limit' && breaches.length === 0) {
    const message = `The search still had a next link after ${LIMITS.pages} pages, so its results were not all seen.`;
    throw new TestEnded('inconclusive', 'A search has too many pages', message);
  }
  return { ...outcome, breaches, seen: `${request.label}: ${counted(check.matchCount, 'match', 'matches')}` };
}

/** `step` has its placeholders filled in, except in `expect`. The evidence keeps only the search that was judged. */
export function runSearch(step: StepOf<'search'>, context: TestContext, judgeMatch?: MatchJudge): Promise<StepOutcome> {
  const { run, scope, evidence, writtenAt } = context;
  const times = [...scope.names.values()].map((named) => (typeof named === 'string' ? undefined : named.writtenAt));
  const newest = Math.max(...[writtenAt, ...times].filter((time) => time !== undefined));
  const kept = evidence.length;
  const search = (): Promise<StepOutcome> => {
    evidence.length = kept;
    return searchOnce(step, context, judgeMatch);
  };
  // After a change or a delete, an index that is behind also gives what no longer matches.
  const hasChanged = evidence.some(({ request }) => ['PUT', 'PATCH', 'DELETE'].includes(request.method));
  return run.indexLag.settled(newest, search, ({ breaches }) =>
    breaches.some(({ isAbsence, endsTest }) => isAbsence || (hasChanged && !endsTest)),
  );
}
