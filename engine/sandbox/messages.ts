import type { JsonValue, Resource } from '../fhir/json-value.ts';
import type { ParsedResource, WireFormat } from '../fhir/parsed-resource.ts';
import type { QueryPair } from '../search/query.ts';

export type Interaction =
  | 'capabilities'
  | 'create'
  | 'read'
  | 'vread'
  | 'update'
  | 'patch'
  | 'delete'
  | 'history'
  | 'search'
  | 'bundle'
  | 'operation'
  | 'process-message';

/** What a method and path ask for. With no `id`, an update, patch or delete is conditional. */
export interface Route {
  interaction: Interaction;
  /** Empty for the whole system. */
  type: string;
  id?: string;
  versionId?: string;
  /** Without its `$`. */
  operation?: string;
  compartment?: { type: string; id: string };
}

export type RequestBody =
  | { kind: 'resource'; parsed: ParsedResource }
  | { kind: 'json-patch'; operations: JsonValue }
  | { kind: 'form'; pairs: QueryPair[] };

/** A request over HTTP, or an entry of a batch or transaction. */
export interface FhirRequest extends Route {
  /** As the client knows the server. */
  baseUrl: string;
  query: QueryPair[];
  /** By lower-case name. */
  headers: Readonly<Record<string, string | undefined>>;
  body?: RequestBody;
  /** The id to give a new resource, where it had to be chosen beforehand. */
  newId?: string;
  /** Takes the validation of a write, to be run once the rest of its transaction is in place. */
  deferCheck?: (check: () => void) => void;
}

export interface FhirResponse {
  status: number;
  /** By lower-case name. */
  headers?: Readonly<Record<string, string | undefined>>;
  resource?: Resource;
  /** Instead of the format that was asked for. */
  format?: WireFormat;
  /** Instead of a resource. */
  text?: string;
}

export function parameterOf({ query }: Pick<FhirRequest, 'query'>, name: string): string | undefined {
  return query.findLast((pair) => pair[0] === name && pair[1] !== '')?.[1];
}

/** The value of one preference in the Prefer header (RFC 7240). */
export function preferenceOf({ headers }: FhirRequest, name: 'return' | 'handling'): string | undefined {
  return new RegExp(`(?:^|[,;])\\s*${name}\\s*=\\s*"?([\\w-]+)`, 'i').exec(headers.prefer ?? '')?.[1];
}

/** A resource that was not read from text, and so has no positions. */
export function builtResource(resource: Resource): ParsedResource {
  return { resource, format: 'json', problems: [], positionOf: () => undefined };
}
