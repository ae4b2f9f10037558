import { isObject } from '../../fhir/json-value.ts';
import type { Item } from '../instance/item.ts';
import { readNarrative } from '../../fhir/narrative/read-narrative.ts';
import type { Session } from '../session.ts';

/** Says what breaks the invariant (an empty string if there is nothing to add), or returns undefined where it holds. */
type NativeInvariant = (item: Item, session: Session) => string | undefined;

const URI_TYPES = new Set(['uri', 'url', 'canonical']);

function noContained(isAtFault: (contained: Item) => boolean): NativeInvariant {
  return (resource) =>
    resource.holder?.contained === undefined ? undefined : namesOf(resource.all('contained').filter(isAtFault));
}

function namesOf(contained: Item[]): string | undefined {
  return contained.length === 0
    ? undefined
    : contained.map((each) => `${each.type} "${each.textOf('id') ?? ''}"`).join(', ');
}

function localLinksIn(resource: Item, session: Session): Set<string> {
  const links = new Set<string>();
  for (const item of resource.descendants()) {
    if (item.type === 'xhtml') for (const { url } of session.memo(item, readNarrative).links) links.add(url);
    else if (item.text?.startsWith('#') && (item.baseName === 'reference' || URI_TYPES.has(item.type)))
      links.add(item.text);
  }
  return links;
}

function containedIds(resource: Item): Set<string | undefined> {
  return new Set(resource.all('contained').map((each) => each.textOf('id')));
}

/** The core invariants that every resource meets, done without FHIRPath: for speed, and to name what is at fault. */
export const NATIVE_INVARIANTS: ReadonlyMap<string, NativeInvariant> = new Map<string, NativeInvariant>([
  ['dom-2', noContained((contained) => contained.child('contained') !== undefined)],
  [
    'dom-3',
    (resource, session) => {
      if (resource.holder?.contained === undefined) return undefined;
      const links = localLinksIn(resource, session);
      const isUsed = (each: Item): boolean =>
        links.has(`#${each.textOf('id')}`) || localLinksIn(each, session).has('#');
      return namesOf(resource.all('contained').filter((each) => !isUsed(each)));
    },
  ],
  [
    'dom-4',
    noContained(
      (contained) => contained.all('meta', 'versionId').length + contained.all('meta', 'lastUpdated').length > 0,
    ),
  ],
  ['dom-5', noContained((contained) => contained.all('meta', 'security').length > 0)],
  [
    'dom-6',
    ({ holder, name }) =>
      name === 'contained' || (isObject(holder?.text) && holder.text.div !== undefined) ? undefined : '',
  ],
  [
    'ref-1',
    (item, session) => {
      const reference = item.textOf('reference');
      if (!reference?.startsWith('#')) return undefined;
      const { rootResource } = item;
      const isFound =
        reference === '#'
          ? rootResource !== item.resource
          : session.memo(rootResource, containedIds).has(reference.slice(1));
      return isFound ? undefined : `nothing answers to ${reference}`;
    },
  ],
  ['txt-1', (div, session) => session.memo(div, readNarrative).forbidden.slice(0, 5).join('; ') || undefined],
  ['txt-2', (div, session) => (session.memo(div, readNarrative).hasContent ? undefined : '')],
]);
