import { randomUUID } from 'node:crypto';
import type { JsonObject, Resource } from '../../fhir/json-value.ts';

/** FHIR's JSON allows no empty list, so a Bundle of nothing has no `entry`. */
export function newBundle(type: string, entry: JsonObject[], fields: JsonObject = {}): Resource {
  const timestamp = new Date().toISOString();
  return { resourceType: 'Bundle', id: randomUUID(), type, timestamp, ...fields, ...(entry.length > 0 && { entry }) };
}
