import { randomUUID } from 'node:crypto';
import { isDeepStrictEqual } from 'node:util';
import { isObject, isResource, type JsonObject, objectsOf, type Resource } from '../../fhir/json-value.ts';
import { isError } from '../../validation/finding.ts';
import { findingsFor, refuseIfInvalid } from '../enforce-guide.ts';
import type { FhirRequest, FhirResponse } from '../messages.ts';
import { bodyOf, refusal } from '../refusal.ts';
import type { SandboxState } from '../sandbox-state.ts';
import { newBundle } from './new-bundle.ts';
import { operationInput } from './operation-input.ts';

function headerOf(bundle: Resource): Resource | undefined {
  const first = objectsOf(bundle.entry)[0]?.resource;
  return bundle.type === 'message' && isResource(first) && first.resourceType === 'MessageHeader' ? first : undefined;
}

function pick(source: JsonObject, keys: RegExp): JsonObject {
  return Object.fromEntries(Object.entries(source).filter(([key]) => keys.test(key)));
}

function eventOf(header: Resource): JsonObject {
  return pick(header, /^event/);
}

/** A new message with the content of `model`, whose header has these elements on top of its own. */
function messageLike(model: Resource, elements: JsonObject): Resource {
  const [first, ...rest] = objectsOf(model.entry);
  const id = randomUUID();
  // Relative references resolve against the header's fullUrl, so its base stays.
  const base = /^https?:.*\/MessageHeader\//.exec(String(first?.fullUrl))?.[0] ?? 'urn:uuid:';
  const header = { fullUrl: base + id, resource: { ...headerOf(model), id, ...elements } };
  return { ...model, ...newBundle('message', [header, ...rest]) };
}

/** Successful replies among the guide's examples, those to the same event first. */
function exampleReplies({ guide }: SandboxState, request: Resource): Resource[] {
  const replies = guide.examples.flatMap(({ resource }) => {
    const header = headerOf(resource);
    if (!header || !isObject(header.response) || header.response.code !== 'ok') return [];
    return [{ resource, rank: Number(!isDeepStrictEqual(eventOf(header), eventOf(request))) }];
  });
  return replies.sort((left, right) => left.rank - right.rank).map(({ resource }) => resource);
}

/**
 * The first reply that the guide allows: one modelled on its examples, an acknowledgement under the profile of the
 * request's header, or the request sent back. Failing those, an acknowledgement that claims no profile.
 */
function replyTo(sandbox: SandboxState, message: Resource, header: Resource, baseUrl: string): Resource {
  const isR5 = sandbox.guide.fhirVersion === '5.0';
  const identifier = isR5 ? (message.identifier ?? { value: message.id ?? header.id }) : (header.id ?? message.id);
  const sender = pick(isObject(header.source) ? header.source : {}, /^(name|endpoint.*)$/);
  const answer = {
    ...(Object.keys(sender).length > 0 && { destination: [sender] }),
    source: { name: 'FHIR Workbench sandbox', [isR5 ? 'endpointUrl' : 'endpoint']: baseUrl },
    response: { identifier: identifier ?? randomUUID(), code: 'ok' },
  };
  const acknowledgement = (kept: RegExp): Resource =>
    newBundle('message', [{ resource: { resourceType: 'MessageHeader', ...pick(header, kept) } }]);
  const models = [...exampleReplies(sandbox, header), acknowledgement(/^(event|meta$)/), message];
  const replies = models.values().flatMap((model) => {
    const own = headerOf(model)?.response;
    const response = { ...(isObject(own) ? own : {}), ...answer.response };
    // A profile may fix the endpoints, in which case the model's own must stay.
    return [messageLike(model, { ...answer, response }), messageLike(model, { response })];
  });
  const valid = replies.find((reply) => !sandbox.validator.validate(reply).some(isError));
  return valid ?? messageLike(acknowledgement(/^event/), answer);
}

/** Validates a message and acknowledges it. Its content is not stored. */
export function processMessage(sandbox: SandboxState, asSent: FhirRequest): FhirResponse {
  const { request, valueOf } = operationInput(asSent, 'content');
  if (valueOf('async') === 'true') throw refusal(400, 'not-supported', 'The sandbox replies only synchronously.');
  const message = bodyOf(request, 'Bundle');
  const header = headerOf(message.resource);
  if (!header) throw refusal(400, 'invalid', 'Send a Bundle of type message that starts with a MessageHeader.');
  refuseIfInvalid(findingsFor(sandbox, request, message, sandbox.policy.claimedBy(message.resource)));
  return { status: 200, resource: replyTo(sandbox, message.resource, header, request.baseUrl) };
}
