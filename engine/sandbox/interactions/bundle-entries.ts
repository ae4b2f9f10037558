import { STATUS_CODES } from 'node:http';
import { isObject, isResource, type JsonObject, type Resource, stringOf } from '../../fhir/json-value.ts';
import { parseJson } from '../../fhir/parse-json.ts';
import { builtResource, type FhirRequest, type FhirResponse, type RequestBody } from '../messages.ts';
import { refusal } from '../refusal.ts';
import { routeOf } from '../route.ts';
import type { SandboxState } from '../sandbox-state.ts';

/** A JSON Patch travels in a Bundle as a Binary (http.html#patch). */
function bodyFrom(resource: Resource, isPatch: boolean): RequestBody {
  if (!isPatch || resource.resourceType !== 'Binary') return { kind: 'resource', parsed: builtResource(resource) };
  return { kind: 'json-patch', operations: parseJson(Buffer.from(stringOf(resource.data) ?? '', 'base64').toString()) };
}

export function requestOfEntry({ guide }: SandboxState, outer: FhirRequest, entry: JsonObject): FhirRequest {
  const { method, url, ifMatch, ifNoneMatch, ifNoneExist, ifModifiedSince } = isObject(entry.request)
    ? entry.request
    : ({} as JsonObject);
  if (typeof method !== 'string' || typeof url !== 'string') {
    throw refusal(400, 'required', 'The entry needs a request with a method and a URL.');
  }
  const { baseUrl } = outer;
  const route = routeOf(method, url.startsWith(baseUrl) ? url.slice(baseUrl.length) : url, guide.definitions.model);
  if (route.interaction === 'bundle')
    throw refusal(400, 'not-supported', 'A batch or transaction cannot hold another.');
  const headers = {
    prefer: outer.headers.prefer,
    'if-match': stringOf(ifMatch),
    'if-none-match': stringOf(ifNoneMatch),
    'if-none-exist': stringOf(ifNoneExist),
    'if-modified-since': stringOf(ifModifiedSince),
  };
  const body = isResource(entry.resource) ? bodyFrom(entry.resource, route.interaction === 'patch') : undefined;
  return { ...route, baseUrl, headers, body };
}

export function entryOfResponse({ status, headers = {}, resource }: FhirResponse, baseUrl: string): JsonObject {
  const { location, etag, 'last-modified': lastModified } = headers;
  const isOutcome = resource?.resourceType === 'OperationOutcome' && resource.id === undefined;
  const response = {
    status: `${status} ${STATUS_CODES[status]}`,
    ...(location && { location: location.slice(baseUrl.length + 1) }),
    ...(etag && { etag }),
    ...(lastModified && { lastModified: new Date(lastModified).toISOString() }),
    ...(isOutcome && { outcome: resource }),
  };
  if (!resource || isOutcome) return { response };
  return { ...(location && { fullUrl: location.replace(/\/_history\/.*/, '') }), resource, response };
}
