import { isObject, type Resource } from '../../fhir/json-value.ts';
import type { FhirResponse } from '../messages.ts';
import { refusal } from '../refusal.ts';
import type { Version } from '../resource-store.ts';
import type { SandboxState } from '../sandbox-state.ts';

export type LiveVersion = Version & { resource: Resource };

export function nextStamp({ store }: SandboxState, type: string, id: string): Omit<Version, 'method' | 'resource'> {
  const versionId = String(store.versionsOf(type, id).length + 1);
  return { type, id, versionId, lastUpdated: new Date().toISOString(), isCreation: !store.read(type, id) };
}

/** The resource with what the server assigns: its id, version and time. */
export function nextVersion(sandbox: SandboxState, sent: Resource, id: string, method: 'POST' | 'PUT'): LiveVersion {
  const { resourceType, id: _sentId, meta = {}, ...content } = sent;
  const stamp = nextStamp(sandbox, resourceType, id);
  // A malformed `meta` is kept, for the validator to report.
  const stamped = isObject(meta) ? { ...meta, versionId: stamp.versionId, lastUpdated: stamp.lastUpdated } : meta;
  return { ...stamp, method, resource: { resourceType, id, meta: stamped, ...content } };
}

/** Refuses with 404 what never was, and with 410 what was deleted. */
export function liveVersion(version: Version | undefined, name: string): LiveVersion {
  if (!version) throw refusal(404, 'not-found', `There is no ${name}.`);
  const { resource } = version;
  if (!resource) throw refusal(410, 'deleted', `${name} has been deleted.`);
  return { ...version, resource };
}

export function currentVersion({ store }: SandboxState, type: string, id: string): LiveVersion {
  return liveVersion(store.versionsOf(type, id).at(-1), `${type}/${id}`);
}

export function etagOf({ versionId }: Version): string {
  return `W/"${versionId}"`;
}

export function versionHeaders(version: Version): FhirResponse['headers'] {
  return { etag: etagOf(version), 'last-modified': new Date(version.lastUpdated).toUTCString() };
}

/** Whether an If-Match or If-None-Match header names this version. */
export function namesVersion(header: string, { versionId }: Version): boolean {
  return header.split(',').some((tag) => ['*', versionId].includes(tag.trim().replace(/^W\//, '').replaceAll('"', '')));
}
