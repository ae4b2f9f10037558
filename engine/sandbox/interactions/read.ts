import type { FhirRequest, FhirResponse } from '../messages.ts';
import type { SandboxState } from '../sandbox-state.ts';
import { subsetFor } from './subset.ts';
import { currentVersion, liveVersion, type LiveVersion, namesVersion, versionHeaders } from './versions.ts';

/** If-None-Match outranks If-Modified-Since, whose dates have whole seconds (RFC 9110, section 13). */
function isUnchanged({ headers }: FhirRequest, version: LiveVersion): boolean {
  const ifNoneMatch = headers['if-none-match'];
  if (ifNoneMatch !== undefined) return namesVersion(ifNoneMatch, version);
  return new Date(version.lastUpdated).setMilliseconds(0) <= Date.parse(headers['if-modified-since'] ?? '');
}

function readResponse(sandbox: SandboxState, request: FhirRequest, version: LiveVersion): FhirResponse {
  const headers = versionHeaders(version);
  if (isUnchanged(request, version)) return { status: 304, headers };
  return { status: 200, headers, resource: subsetFor(request, sandbox.guide.definitions)(version.resource) };
}

export function read(sandbox: SandboxState, request: FhirRequest): FhirResponse {
  return readResponse(sandbox, request, currentVersion(sandbox, request.type, request.id ?? ''));
}

export function vread(sandbox: SandboxState, request: FhirRequest): FhirResponse {
  const { type, id = '', versionId } = request;
  const version = sandbox.store.versionsOf(type, id).findLast((each) => each.versionId === versionId);
  return readResponse(sandbox, request, liveVersion(version, `${type}/${id}/_history/${versionId}`));
}
