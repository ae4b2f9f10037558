import { randomUUID } from 'node:crypto';
import { isResource, objectsOf, type Resource } from '../fhir/json-value.ts';
import { nextVersion } from './interactions/versions.ts';
import { withLinksRewritten } from './rewrite-links.ts';
import type { SandboxState } from './sandbox-state.ts';

/** Bundles that only carry resources, unlike a document or message, which means something as a whole. */
const CARRIERS = new Set<unknown>(['collection', 'searchset', 'batch', 'transaction']);

function withId(resource: Resource): Resource & { id: string } {
  return { ...resource, id: resource.id ?? randomUUID() };
}

function unpack({ guide }: SandboxState, resource: Resource): Resource[] {
  if (resource.resourceType !== 'Bundle' || !CARRIERS.has(resource.type)) return [resource];
  const entries = objectsOf(resource.entry).flatMap(({ fullUrl, resource: inner }) =>
    isResource(inner) ? [{ fullUrl, inner: withId(inner) }] : [],
  );
  const places = new Map(entries.map(({ fullUrl, inner }) => [fullUrl, `${inner.resourceType}/${inner.id}`]));
  return entries.map(({ inner }) => withLinksRewritten(inner, guide.definitions.model, (link) => places.get(link)));
}

/** Stores resources as they are, valid or not: the data that a server might already hold. */
export function preload(sandbox: SandboxState, resources: readonly Resource[]): void {
  for (const resource of resources.flatMap((each) => unpack(sandbox, each)).map(withId)) {
    sandbox.store.append(nextVersion(sandbox, resource, resource.id, 'PUT'));
  }
}
