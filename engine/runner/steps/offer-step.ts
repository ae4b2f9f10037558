import { hash } from 'node:crypto';
import { objectsOf, type Resource } from '../../fhir/json-value.ts';
import type { Exchange } from '../../results/result.ts';
import { namesInPlaceholders, namesNeededByFixture } from '../../suites/dependencies.ts';
import { applyPatch } from '../../suites/patch.ts';
import type { Patch, StepOf } from '../../suites/step-schema.ts';
import { entryAnswers, errorsIn, isAmong, isSuccess, referenceTo, writtenIdentity, type Answer } from '../answer.ts';
import { describeBody, describeStatus, endIfGuessed, endIfNotJudged, REFUSED_OR_TAKEN } from '../checks/breach.ts';
import type { Breach, StepOutcome } from '../checks/breach.ts';
import type { GatewayRequest } from '../gateway.ts';
import { bringIn, type RunContext, type TestContext } from '../run-context.ts';
import { namedFrom, type Scope } from '../scope.ts';
import { TestEnded } from '../test-ended.ts';
import { createRequest, PREFER_RESOURCE, transactionOf, versionHeaders, withQuery } from './requests.ts';

type OfferStep = StepOf<'accept' | 'reject'>;

interface Response {
  verdict: 'accepted' | 'rejected' | 'neither';
  status: number;
  /** The status in words, with what the server said. */
  received: string;
}

interface Offer {
  step: OfferStep;
  run: RunContext;
  scope: Scope;
  evidence: Exchange[];
}

const WORDS = {
  create: { what: 'the server stored', route: '' },
  update: { what: 'an update stored', route: ' on update' },
  transaction: { what: 'a transaction stored', route: ' in a transaction' },
  submit: { what: 'the server processed', route: ' in a submitted Bundle' },
  validate: { what: '$validate found no error in', route: ' in $validate' },
};

async function requestFor(valid: Resource, resource: Resource, label: string, offer: Offer): Promise<GatewayRequest> {
  const { step, run, scope, evidence } = offer;
  const post = { label, method: 'POST', headers: PREFER_RESOURCE };
  switch (step.via ?? 'create') {
    case 'create':
      return createRequest(label, resource);
    case 'transaction':
      return {
        ...post,
        url: '',
        resource: transactionOf([{ fullUrl: scope.fill('urn:uuid:${uuid:entry}'), resource }]),
      };
    case 'submit':
      return { ...post, url: valid.type === 'message' ? '$process-message' : '', resource };
    case 'validate': {
      const url = withQuery(
        `${valid.resourceType}/$validate`,
        step.profile === undefined ? {} : { profile: step.profile },
      );
      // A bare Parameters would be read as the operation's own.
      const wrapped = { resourceType: 'Parameters', parameter: [{ name: 'resource', resource }] };
      return { label, method: 'POST', url, resource: valid.resourceType === 'Parameters' ? wrapped : resource };
    }
    case 'update': {
      const created = await run.gateway.send(createRequest('Create the resource to update', valid), evidence);
      endIfNotJudged(created, run);
      const identity = isSuccess(created) ? writtenIdentity(created, valid.resourceType) : undefined;
      if (!identity) {
        const message = `There is nothing to update: the create of the valid twin gave ${describeStatus(created, run)}.`;
        throw new TestEnded('inconclusive', 'The valid twin was not accepted', message);
      }
      const headers = { ...PREFER_RESOURCE, ...versionHeaders(namedFrom(created, identity), run) };
      return { label, method: 'PUT', url: referenceTo(identity), headers, resource: { ...resource, id: identity.id } };
    }
  }
}

/** A 2xx alone may come from a sign-in page or a catch-all route, so the answer must also be the one that is due. */
function isCarriedOut(answer: Answer, { url, resource: sent }: GatewayRequest): boolean {
  const { status, resource, unreadable } = answer;
  if (unreadable || errorsIn(resource).length > 0) return false;
  if (status === 202 || url === '$process-message') return resource?.type !== 'searchset';
  if (url !== '') return status === 201 || url.includes('/') || writtenIdentity(answer, url) !== undefined;
  if (resource?.resourceType !== 'Bundle' || resource.type === 'searchset') return false;
  const refused = entryAnswers(answer).map((entry) => entry.status >= 400);
  if (sent?.type === 'transaction') return !refused.includes(true);
  if (sent?.type !== 'batch' || refused.length === 0) return true;
  // A batch answers 200 whatever became of its entries. A read in it may find nothing, but its data must be taken.
  return refused.includes(false) && !objectsOf(sent.entry).some((entry, index) => entry.resource && refused[index]);
}

function verdictOf(answer: Answer, request: GatewayRequest, isValidation: boolean): Response['verdict'] | 'duplicate' {
  const errors = errorsIn(answer.resource);
  const isTaken = errors.length > 0 && errors.every(({ code }) => code === 'duplicate');
  if (isTaken && !isValidation && request.url !== '' && isAmong(answer.status, REFUSED_OR_TAKEN)) return 'duplicate';
  if (isAmong(answer.status, [400, 422])) return 'rejected';
  if (!isValidation) return isSuccess(answer) && isCarriedOut(answer, request) ? 'accepted' : 'neither';
  // Some servers give the errors that $validate finds with 412.
  if (errors.length > 0) return isAmong(answer.status, ['2xx', 412]) ? 'rejected' : 'neither';
  return isSuccess(answer) && answer.resource?.resourceType === 'OperationOutcome' ? 'accepted' : 'neither';
}

async function send(label: string, patch: Patch | undefined, offer: Offer): Promise<Response> {
  const { step, run, scope, evidence } = offer;
  const fixture = run.fixtures.get(step.twin);
  if (!fixture?.resource)
    throw new TestEnded('error', 'The test has a mistake in it', `The twin "${step.twin}" is not a fixture.`);
  await bringIn([...namesNeededByFixture(fixture), ...namesInPlaceholders(step.twinPatch)], scope, run);
  const valid = applyPatch(scope.fill(fixture.resource), scope.fill(step.twinPatch));
  const request = await requestFor(valid, applyPatch(valid, scope.fill(patch)), label, offer);
  const answer = await run.gateway.send({ ...request, format: step.format }, evidence);
  endIfNotJudged(answer, run);
  const verdict = verdictOf(answer, request, step.via === 'validate');
  const received = describeStatus(answer, run);
  if (verdict === 'duplicate') {
    const message = `${label}: the server answered ${received}. It holds such a resource already, so this says nothing about whether it finds the data valid.`;
    throw new TestEnded('inconclusive', 'The server refused a duplicate', message);
  }
  const isHollow = verdict === 'neither' && isSuccess(answer);
  return { verdict, status: answer.status, received: isHollow ? `${received} with ${describeBody(answer)}` : received };
}

/** Many tests share a twin, so it is sent once, with values of its own: the patched twin is then no duplicate of it. */
async function sendTwin(step: OfferStep, { run, borrowed }: TestContext): Promise<Response> {
  const profile = step.via === 'validate' ? step.profile : undefined;
  const key = hash('sha256', JSON.stringify([step.twin, step.twinPatch, step.via ?? 'create', step.format, profile]));
  const { evidence, response } = await run.once(`twin ${key}`, async () => {
    const offer = { step, run, scope: run.newScope(), evidence: [] };
    const sending = send('Send the valid twin', undefined, offer);
    await Promise.allSettled([sending]);
    return { evidence: offer.evidence, response: sending };
  });
  borrowed.push(...evidence);
  return response;
}

function notRejected(
  { verdict, status, received }: Response,
  change: string,
  { step, test }: TestContext & { step: OfferStep },
): Breach {
  const { what, route } = WORDS[step.via ?? 'create'];
  const expected = step.via === 'validate' ? 'an error' : '400 or 422';
  const subject = test.source.rule ? `${change} (rule ${test.source.rule})` : change;
  if (verdict === 'accepted') {
    return { expected, received, cause: `the server accepts invalid data${route}`, detail: `${what} ${subject}` };
  }
  const cause = `the server answers invalid data with ${status}, which is not a rejection`;
  return { expected, received, cause, detail: `${status} is not a rejection of ${subject}` };
}

export async function runOffer(step: OfferStep, context: TestContext): Promise<StepOutcome> {
  const { run, test } = context;
  const { route } = WORDS[step.via ?? 'create'];
  const assumes = [...(test.assumes ?? []), ...(run.fixtures.get(step.twin)?.assumes ?? [])];
  const notAccepted = ({ verdict, status, received }: Response, what: string, cause: string): StepOutcome => {
    if (verdict === 'rejected' || isAmong(status, REFUSED_OR_TAKEN)) endIfGuessed(received, assumes);
    const expected = step.via === 'validate' ? 'an outcome with no error' : 'a success';
    const detail = `the server ${verdict === 'rejected' ? 'refused' : 'did not accept'} ${what}${route}`;
    return { breaches: [{ expected, received, cause, detail, endsTest: true }] };
  };

  const twin = await sendTwin(step, context);
  if (step.patch === undefined) {
    if (twin.verdict === 'accepted') return { breaches: [], seen: `The server accepted a valid instance${route}` };
    return notAccepted(twin, 'a valid instance', `the server refuses valid data${route}`);
  }
  if (twin.verdict !== 'accepted') {
    const guess = assumes.length > 0 ? ` The data is partly a guess: ${assumes.join('; ').replace(/\.$/, '')}.` : '';
    throw new TestEnded(
      'inconclusive',
      `The valid twin was not accepted${route}`,
      `The server did not accept the valid twin${route}, so a refusal would show nothing: it answered ${twin.received}.${guess}`,
    );
  }
  const change = step.change ?? 'a changed instance';
  const response = await send(`Send ${change}`, step.patch, { ...context, step });
  if (step.do === 'accept') {
    if (response.verdict === 'accepted') return { breaches: [], seen: `The server accepted ${change}${route}` };
    return notAccepted(response, change, `the server refuses data that is valid or only breaks a warning${route}`);
  }
  if (response.verdict !== 'rejected') return { breaches: [notRejected(response, change, { ...context, step })] };
  return {
    breaches: [],
    seen: `The server accepted the valid twin and refused ${change}${route} (${response.status})`,
  };
}
