import { STATUS_CODES } from 'node:http';
import type { JsonObject } from '../../fhir/json-value.ts';
import { dateInterval } from '../../search/matching/dates.ts';
import type { Interval } from '../../search/search-value.ts';
import { type FhirRequest, type FhirResponse, parameterOf } from '../messages.ts';
import { refusal } from '../refusal.ts';
import type { Version } from '../resource-store.ts';
import type { SandboxState } from '../sandbox-state.ts';
import { newBundle } from './new-bundle.ts';
import { etagOf } from './versions.ts';

const USED_PARAMETERS = new Set(['_since', '_at', '_format', '_pretty']);

function timeOf(request: FhirRequest, name: string): Interval {
  const text = parameterOf(request, name);
  const interval = text === undefined ? { low: -Infinity, high: Infinity } : dateInterval(text.replace(' ', '+'));
  if (!interval) throw refusal(400, 'value', `${name} takes a time such as 2024-05-17T10:00:00Z, not "${text}".`);
  return interval;
}

function entryOf(version: Version, baseUrl: string): JsonObject {
  const { type, id, method, resource, isCreation, lastUpdated } = version;
  const status = resource ? (isCreation ? 201 : 200) : 204;
  return {
    fullUrl: `${baseUrl}/${type}/${id}`,
    ...(resource && { resource }),
    request: { method, url: method === 'POST' ? type : `${type}/${id}` },
    response: { status: `${status} ${STATUS_CODES[status]}`, etag: etagOf(version), lastModified: lastUpdated },
  };
}

/** Of one resource, a type or the whole server; newest first. */
export function history({ store, pager }: SandboxState, request: FhirRequest): FhirResponse {
  const { type, id, baseUrl } = request;
  const versions = id ? store.versionsOf(type, id) : store.log.filter((version) => !type || version.type === type);
  if (id && versions.length === 0) throw refusal(404, 'not-found', `There is no ${type}/${id}.`);
  const [since, at] = [timeOf(request, '_since'), timeOf(request, '_at')];
  const isWanted = (version: Version): boolean => {
    const from = Date.parse(version.lastUpdated);
    const successor = store.versionsOf(version.type, version.id)[Number(version.versionId)];
    return from >= since.low && from <= at.high && (!successor || Date.parse(successor.lastUpdated) > at.low);
  };
  const path = [type, id, '_history'].filter(Boolean).join('/');
  const used = request.query.filter(([name]) => USED_PARAMETERS.has(name));
  const { items, total, link } = pager.pageOf(request, path, used, () => versions.filter(isWanted).toReversed());
  const entries = items.map((version) => entryOf(version, baseUrl));
  return { status: 200, resource: newBundle('history', entries, { total, link }) };
}
