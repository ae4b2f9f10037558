import { messageOf } from '../base/workbench-error.ts';
import { FormatError } from '../fhir/format-error.ts';
import type { Resource } from '../fhir/json-value.ts';
import type { ParsedResource } from '../fhir/parsed-resource.ts';
import { SearchError } from '../search/search-error.ts';
import type { FhirRequest, FhirResponse } from './messages.ts';

/** Ends a request with an error response. */
export class Refusal extends Error {
  readonly response: FhirResponse;

  constructor(response: FhirResponse) {
    super(`Refused with ${response.status}`);
    this.name = 'Refusal';
    this.response = response;
  }
}

/** `code` is an OperationOutcome issue type. */
export function outcomeOf(severity: 'error' | 'warning' | 'information', code: string, text: string): Resource {
  return { resourceType: 'OperationOutcome', issue: [{ severity, code, details: { text: text.toWellFormed() } }] };
}

export function refusal(status: number, code: string, text: string, headers?: FhirResponse['headers']): Refusal {
  return new Refusal({ status, headers, resource: outcomeOf('error', code, text) });
}

export function responseToError(error: unknown): FhirResponse {
  if (error instanceof Refusal) return error.response;
  if (error instanceof SearchError) return refusal(400, error.code, error.message).response;
  if (error instanceof FormatError) return refusal(400, 'structure', error.message).response;
  return refusal(500, 'exception', `The sandbox failed: ${messageOf(error)}`).response;
}

/** The body, which must be a resource of this type. */
export function bodyOf({ body }: FhirRequest, type: string): ParsedResource {
  if (!body) throw refusal(400, 'required', `The request has no body. Send a ${type}.`);
  if (body.kind !== 'resource') throw refusal(415, 'not-supported', `Send a ${type} as FHIR JSON or XML.`);
  const sent = body.parsed.resource.resourceType;
  if (sent !== type) throw refusal(400, 'invalid', `The body is a ${sent}, but this URL takes a ${type}.`);
  return body.parsed;
}
