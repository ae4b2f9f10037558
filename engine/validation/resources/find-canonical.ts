import type { JsonObject } from '../../fhir/json-value.ts';
import { splitCanonical } from '../../guides/canonical.ts';
import type { Item } from '../instance/item.ts';
import { localTarget, type Session } from '../session.ts';

/** What a canonical in the data names: a contained resource, one in the same Bundle, or one of the guide's. */
export function findCanonical(link: Item, type: string, session: Session): JsonObject | undefined {
  const canonical = link.text ?? '';
  const bundle = link.rootResource.parent?.resource;
  const local =
    localTarget(link, session) ?? (bundle && session.memo(bundle, resourcesByUrl).get(splitCanonical(canonical).url));
  return local?.type === type ? local.holder : session.definitions.find(type, canonical);
}

function resourcesByUrl(bundle: Item): Map<string | undefined, Item> {
  return new Map(bundle.all('entry', 'resource').map((resource) => [resource.textOf('url'), resource]));
}
