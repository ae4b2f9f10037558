import type { Resource } from '../../fhir/json-value.ts';
import type { Query } from '../../suites/step-schema.ts';
import type { GatewayRequest } from '../gateway.ts';
import type { RunContext } from '../run-context.ts';
import type { Named } from '../scope.ts';

/** With the stored resource in the answer, the id is known even where Location is missing. */
export const PREFER_RESOURCE = { prefer: 'return=representation' };

export function encodeQuery(query: Query = {}): string {
  // Colons, commas and slashes are legal in a query, and easier to read as they are.
  const encode = (text: string): string =>
    encodeURIComponent(text.toWellFormed()).replaceAll(/%(3A|2C|2F)/g, decodeURIComponent);
  return Object.entries(query)
    .flatMap(([name, values]) => [values].flat().map((value) => `${encode(name)}=${encode(value)}`))
    .join('&');
}

export function withQuery(url: string, query: Query | undefined): string {
  const text = encodeQuery(query);
  return text === '' ? url : `${url}${url.includes('?') ? '&' : '?'}${text}`;
}

export function createRequest(label: string, resource: Resource): GatewayRequest {
  return { label, method: 'POST', url: resource.resourceType, headers: PREFER_RESOURCE, resource };
}

/** A server that claims version-aware updates may insist on them. */
export function versionHeaders({ identity, etag }: Named, run: RunContext): Record<string, string> {
  return etag && run.offered.has(`${identity?.type} versioned-update`) ? { 'if-match': etag } : {};
}

export function transactionOf(entries: { fullUrl: string; resource: Resource }[]): Resource {
  return {
    resourceType: 'Bundle',
    type: 'transaction',
    entry: entries.map((entry) => ({ ...entry, request: { method: 'POST', url: entry.resource.resourceType } })),
  };
}
