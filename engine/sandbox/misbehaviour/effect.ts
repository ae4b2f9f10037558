import type { Resource } from '../../fhir/json-value.ts';
import type { SearchQuery } from '../../search/query.ts';
import type { ValueIndex } from '../../search/value-index.ts';
import type { Finding } from '../../validation/finding.ts';
import type { LiveVersion } from '../interactions/versions.ts';
import type { FhirRequest, FhirResponse, Interaction } from '../messages.ts';

type Perform = (request: FhirRequest) => FhirResponse;

/** The places at which a fault can take hold. The interactions know of these, and of no fault by name. */
export interface Effect {
  /** Wraps each interaction, those inside a Bundle too. */
  around?(request: FhirRequest, perform: Perform): FhirResponse;
  /** What goes back over HTTP. */
  reply?(response: FhirResponse): FhirResponse;
  /** What validation found. */
  findings?(findings: Finding[], request: FhirRequest): Finding[];
  /** What is stored, once it has been validated. */
  stored?(version: LiveVersion): LiveVersion;
  /** A search before it runs. */
  query?(query: SearchQuery): SearchQuery;
  /** What a search found. */
  matches?(matches: Resource[], query: SearchQuery, index: ValueIndex): Resource[];
  rollsBack?: boolean;
}

export function during(interaction: Interaction, around: NonNullable<Effect['around']>): Effect {
  return {
    around: (request, perform) => (request.interaction === interaction ? around(request, perform) : perform(request)),
  };
}

/** Changes the resource with which an interaction succeeds. */
export function answering(
  interaction: Interaction,
  change: (resource: Resource, request: FhirRequest) => Resource,
): Effect {
  return during(interaction, (request, perform) => {
    const response = perform(request);
    return response.resource && response.status < 400
      ? { ...response, resource: change(response.resource, request) }
      : response;
  });
}

export function withoutHeader<Message extends FhirRequest | FhirResponse>(message: Message, name: string): Message {
  return { ...message, headers: { ...message.headers, [name]: undefined } };
}

export function sentResource({ body }: FhirRequest): Resource | undefined {
  return body?.kind === 'resource' ? body.parsed.resource : undefined;
}

export function withSentResource(request: FhirRequest, change: (resource: Resource) => Resource): FhirRequest {
  const { body } = request;
  if (body?.kind !== 'resource') return request;
  return { ...request, body: { ...body, parsed: { ...body.parsed, resource: change(body.parsed.resource) } } };
}
