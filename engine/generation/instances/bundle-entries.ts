import type { JsonValue } from '../../fhir/json-value.ts';
import { mapParts, partAlong, swapped, partsNamed, textAlong, withPart } from './part.ts';
import type { Part } from './part.ts';
import type { Slot } from './slot.ts';

interface EntryBuilder {
  make(parent: Part, slot: Slot): Part;
  set(parent: Part, name: string, given: JsonValue): Part;
}

const MADE_UP = /\$\{(unique|uuid|(?:digits|letters|hex):\d+)(?::([^{}]*))?\}/g;

export function isMadeUp(value: JsonValue | undefined): boolean {
  return typeof value === 'string' && value.search(MADE_UP) >= 0;
}

/** A copy whose made-up values differ from the original's within one request. */
export function relabelled(part: Part, label: string): Part {
  return mapParts(part, (each) => {
    if (typeof each.value !== 'string' || !isMadeUp(each.value)) return each;
    const value = each.value.replace(MADE_UP, (_, kind: string, old = '') => `\${${kind}:${old}${label}}`);
    return { ...each, value };
  });
}

export function defaultEntryType(bundle: Part): string {
  const type = partAlong(bundle, 'entry') ? undefined : textAlong(bundle, 'type');
  if (type === 'message') return 'MessageHeader';
  return type === 'document' ? 'Composition' : 'Patient';
}

function withChild(parent: Part, name: string, builder: EntryBuilder): Part {
  const slot = parent.shape.child(name);
  return !slot || slot.max === 0 || partAlong(parent, name) ? parent : withPart(parent, builder.make(parent, slot));
}

/** Gives a new entry what its kind of Bundle needs: a resource, an address of its own, a request or a response. */
export function asEntryOf(bundle: Part, bare: Part, builder: EntryBuilder): Part {
  const type = textAlong(bundle, 'type') ?? '';
  const method = textAlong(bare, 'request', 'method') ?? 'POST';
  const hasBody = !type.endsWith('-response') && ['POST', 'PUT', 'PATCH'].includes(method);
  let entry = hasBody ? withChild(bare, 'resource', builder) : bare;
  if (partAlong(entry, 'resource')) entry = withChild(entry, 'fullUrl', builder);
  if (['transaction', 'batch', 'history'].includes(type)) entry = withChild(entry, 'request', builder);
  if (type === 'history' || type.endsWith('-response')) entry = withChild(entry, 'response', builder);

  const resource = partAlong(entry, 'resource');
  const id = partAlong(resource, 'id');
  // What a server is asked to create needs no id. Anything else is known by the id in its full URL.
  const isKnown = method === 'PUT' || (type !== 'transaction' && type !== 'batch');
  if (resource && (id ? isMadeUp(id.value) : isKnown)) {
    entry = swapped(entry, resource, builder.set(resource, 'id', '${uuid:entry}'));
  }
  const request = partAlong(entry, 'request');
  const url = partAlong(request, 'url');
  if (request && url && url.shape.fixed === undefined && url.shape.patterns.length + url.shape.examples.length === 0) {
    const resourceType = resource?.shape.type ?? 'Patient';
    const search = method === 'GET' ? '?_id=' : '/';
    const value = method === 'POST' ? resourceType : `${resourceType}${search}\${uuid:entry}`;
    entry = swapped(entry, request, swapped(request, url, { ...url, value }));
  }
  return relabelled(entry, `e${partsNamed(bundle, 'entry').length + 1}`);
}
