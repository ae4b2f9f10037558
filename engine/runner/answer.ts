import type { FhirResponse } from '../client/messages.ts';
import { FormatError, NotReadError } from '../fhir/format-error.ts';
import { isObject, isResource, objectsOf, stringOf, type JsonObject, type Resource } from '../fhir/json-value.ts';
import { parseReference } from '../fhir/parse-reference.ts';
import { parseResource } from '../fhir/parse-resource.ts';
import type { ParsedResource } from '../fhir/parsed-resource.ts';
import type { TypeModel } from '../fhir/type-model.ts';
import type { Statuses } from '../suites/expectation-schema.ts';

/** A response, or one entry of a batch or transaction response, with its body read. */
export interface Answer extends FhirResponse {
  resource?: Resource;
  parsed?: ParsedResource;
  /** Why a body that is not empty holds no resource. */
  unreadable?: string;
  /** The limit of ours that kept the body from being read, which says nothing against the server. */
  beyondLimit?: string;
}

export interface Identity {
  type: string;
  id: string;
  version?: string;
}

export function readAnswer(response: FhirResponse, model: TypeModel): Answer {
  if (response.body.trim() === '') return response;
  try {
    const parsed = parseResource(response.body, model);
    return { ...response, parsed, resource: parsed.resource };
  } catch (error) {
    if (!(error instanceof FormatError)) throw error;
    return {
      ...response,
      unreadable: error.problem,
      ...(error instanceof NotReadError && { beyondLimit: error.message }),
    };
  }
}

export function entryAnswers({ resource: bundle, url, headers }: Answer): Answer[] {
  return objectsOf(bundle?.entry).map((entry) => {
    const response = isObject(entry.response) ? entry.response : {};
    const resource = [entry.resource, response.outcome].find(isResource);
    const given = Object.entries({ location: response.location, etag: response.etag, date: headers.date });
    return {
      status: Number.parseInt(stringOf(response.status) ?? '', 10) || 0,
      headers: Object.fromEntries(given.filter((pair): pair is [string, string] => typeof pair[1] === 'string')),
      body: '',
      url,
      resource,
    };
  });
}

export function isSuccess({ status }: { status: number }): boolean {
  return status >= 200 && status < 300;
}

export function isAmong(status: number, statuses: Statuses | undefined): boolean {
  return statuses?.some((each) => each === status || each === `${Math.floor(status / 100)}xx`) ?? false;
}

export function metaOf(resource: JsonObject | undefined, name: 'versionId' | 'lastUpdated'): string | undefined {
  return isObject(resource?.meta) ? stringOf(resource.meta[name]) : undefined;
}

function literalIdentity(text: string): Identity | undefined {
  const reference = parseReference(text);
  // An id of dots alone would lead to another path when put in a URL.
  return reference.kind === 'literal' && !/^\.+$/.test(reference.id) ? reference : undefined;
}

/** The resource that a Location header names. */
export function identityInUrl(url: string | undefined): Identity | undefined {
  const [tail = ''] = /[A-Z][A-Za-z]+\/[^/]+(\/_history\/[^/]+)?$/.exec(url?.replace(/\/?([?#].*)?$/s, '') ?? '') ?? [];
  return literalIdentity(tail);
}

export function identityOf(resource: Resource | undefined): Identity | undefined {
  const identity = resource?.id === undefined ? undefined : literalIdentity(`${resource.resourceType}/${resource.id}`);
  return identity && { ...identity, version: metaOf(resource, 'versionId') };
}

/** The resource that an answer to a write is about. */
export function writtenIdentity({ headers, resource }: Answer, type?: string): Identity | undefined {
  const isOwnBody =
    type === undefined ? resource?.resourceType !== 'OperationOutcome' : resource?.resourceType === type;
  const candidates = [
    identityInUrl(headers.location),
    isOwnBody ? identityOf(resource) : undefined,
    identityInUrl(headers['content-location']),
  ];
  return candidates.find((identity) => identity && (type === undefined || identity.type === type));
}

export function referenceTo({ type, id }: Identity): string {
  return `${type}/${id}`;
}

export function errorsIn(resource: Resource | undefined): JsonObject[] {
  if (resource?.resourceType !== 'OperationOutcome') return [];
  return objectsOf(resource.issue).filter(({ severity }) => severity === 'error' || severity === 'fatal');
}

export function resourcesIn(bundle: Resource | undefined): Resource[] {
  return objectsOf(bundle?.entry).flatMap(({ resource }) => (isResource(resource) ? [resource] : []));
}

export function nextLinkOf(bundle: Resource | undefined): string | undefined {
  return stringOf(objectsOf(bundle?.link).find(({ relation }) => relation === 'next')?.url);
}
