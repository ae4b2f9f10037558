import { randomUUID } from 'node:crypto';
import { stringOf } from '../../fhir/json-value.ts';
import type { ParsedResource } from '../../fhir/parsed-resource.ts';
import { findingsFor, refuseIfInvalid } from '../enforce-guide.ts';
import { builtResource, type FhirRequest, type FhirResponse, preferenceOf } from '../messages.ts';
import { applyPatch } from '../patch/apply-patch.ts';
import { bodyOf, outcomeOf, refusal } from '../refusal.ts';
import type { SandboxState } from '../sandbox-state.ts';
import { existingMatch, idsMatching, soleMatch, withConditionalReferencesResolved } from './conditions.ts';
import { currentVersion, type LiveVersion, namesVersion, nextStamp, nextVersion, versionHeaders } from './versions.ts';

const ID = /^[A-Za-z0-9.-]{1,64}$/;

function writeResponse(request: FhirRequest, status: number, version: LiveVersion): FhirResponse {
  const path = `${version.type}/${version.id}/_history/${version.versionId}`;
  const headers = { ...versionHeaders(version), location: `${request.baseUrl}/${path}` };
  switch (preferenceOf(request, 'return')) {
    case 'minimal':
      return { status, headers };
    case 'OperationOutcome':
      return { status, headers, resource: outcomeOf('information', 'informational', `The resource is at ${path}.`) };
    default:
      return { status, headers, resource: version.resource };
  }
}

function save(sandbox: SandboxState, request: FhirRequest, sent: ParsedResource, id: string): FhirResponse {
  const resolved = withConditionalReferencesResolved(sandbox, sent.resource, request.baseUrl);
  const version = nextVersion(sandbox, resolved, id, request.interaction === 'create' ? 'POST' : 'PUT');
  const check = (): void => refuseIfInvalid(findingsFor(sandbox, request, { ...sent, resource: version.resource }));
  if (request.deferCheck) request.deferCheck(check);
  else check();
  const stored = sandbox.misbehaviour.stored(version);
  sandbox.store.append(stored);
  return writeResponse(request, stored.isCreation ? 201 : 200, stored);
}

function checkPreconditions({ store }: SandboxState, { type, headers }: FhirRequest, id: string): void {
  const current = store.versionsOf(type, id).at(-1);
  const isNamed = (header: string): boolean => current?.resource !== undefined && namesVersion(header, current);
  const state = current?.resource ? `is at version ${current.versionId}` : 'does not exist';
  const { 'if-match': ifMatch, 'if-none-match': ifNoneMatch } = headers;
  if (ifMatch !== undefined && !isNamed(ifMatch)) {
    throw refusal(412, 'conflict', `If-Match is ${ifMatch}, but ${type}/${id} ${state}.`);
  }
  if (ifNoneMatch !== undefined && isNamed(ifNoneMatch)) {
    throw refusal(412, 'conflict', `If-None-Match is ${ifNoneMatch}, but ${type}/${id} ${state}.`);
  }
}

export function create(sandbox: SandboxState, request: FhirRequest): FhirResponse {
  const sent = bodyOf(request, request.type);
  const existing = existingMatch(sandbox, request);
  if (existing !== undefined) return writeResponse(request, 200, currentVersion(sandbox, request.type, existing));
  return save(sandbox, request, sent, request.newId ?? randomUUID());
}

/** The id that an update writes to, by the rules of http.html#update and #cond-update. */
export function updateTarget(sandbox: SandboxState, request: FhirRequest): string {
  const { type, id } = request;
  const sentId = stringOf(bodyOf(request, type).resource.id);
  const target = id ?? soleMatch(sandbox, request);
  if (id !== undefined && sentId === undefined) throw refusal(400, 'required', `The body needs the id "${id}".`);
  if (sentId === undefined) return target ?? request.newId ?? randomUUID();
  if (!ID.test(sentId))
    throw refusal(400, 'value', `"${sentId}" is not an id: use up to 64 letters, digits, - and dots.`);
  if (target !== undefined && target !== sentId) {
    throw refusal(400, 'invalid', `The body has the id "${sentId}", but the request is for ${type}/${target}.`);
  }
  if (target === undefined && sandbox.store.read(type, sentId)) {
    throw refusal(409, 'conflict', `${type}/${sentId} exists, but does not match the criteria.`);
  }
  return sentId;
}

export function update(sandbox: SandboxState, request: FhirRequest): FhirResponse {
  const id = updateTarget(sandbox, request);
  checkPreconditions(sandbox, request, id);
  return save(sandbox, request, bodyOf(request, request.type), id);
}

export function patch(sandbox: SandboxState, request: FhirRequest): FhirResponse {
  const { type } = request;
  const id = request.id ?? soleMatch(sandbox, request);
  if (id === undefined) throw refusal(404, 'not-found', `No ${type} matches the criteria.`);
  const current = currentVersion(sandbox, type, id);
  checkPreconditions(sandbox, request, id);
  const resource = applyPatch(sandbox, current.resource, request.body);
  if (resource.resourceType !== type || resource.id !== id) {
    throw refusal(400, 'invalid', 'A patch cannot change the id or the type of a resource.');
  }
  return save(sandbox, request, builtResource(resource), id);
}

/** Deleting what is not there succeeds (http.html#delete). */
export function remove(sandbox: SandboxState, request: FhirRequest): FhirResponse {
  const { type } = request;
  const ids = request.id === undefined ? idsMatching(sandbox, request) : [request.id];
  for (const id of ids) checkPreconditions(sandbox, request, id);
  for (const id of ids) {
    if (sandbox.store.read(type, id)) sandbox.store.append({ ...nextStamp(sandbox, type, id), method: 'DELETE' });
  }
  return { status: 204 };
}
