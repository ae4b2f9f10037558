import { isAbsoluteUri } from '../datatypes/uris.ts';
import type { Item } from '../instance/item.ts';
import { readNarrative } from '../../fhir/narrative/read-narrative.ts';
import type { Report } from '../report.ts';
import { isA, type Session } from '../session.ts';
import { bundleIndex, type BundleIndex } from './bundle-index.ts';

/** The references whose targets a document or message must carry, by the type that holds them. */
const MUST_RESOLVE = new Set([
  ...['subject', 'encounter', 'author', 'custodian'].map((name) => `Composition.${name}`),
  'Composition.attester.party',
  'Composition.event.detail',
  ...['author', 'focus', 'entry'].map((name) => `Composition.section.${name}`),
  'MessageHeader.focus',
]);

/** A document or a message is one graph that starts at its first entry. */
export function checkLinkedBundle(bundle: Item, session: Session, report: Report): void {
  const index = session.memo(bundle, bundleIndex);
  const [first] = index.entries;
  const head = first?.child('resource');
  const isDocument = bundle.textOf('type') === 'document';
  const headType = isDocument ? 'Composition' : 'MessageHeader';
  if (first === undefined || head === undefined) {
    report.error(bundle, 'invalid', `Expected a ${headType} as the first entry, got none.`);
  }
  if (first === undefined || head?.type !== headType) return;

  for (const item of head.descendants((each) => each.kind !== 'resource')) {
    const reference = item.textOf('reference');
    if (
      reference === undefined ||
      reference.startsWith('#') ||
      !MUST_RESOLVE.has(`${item.parent?.typePath}.${item.baseName}`)
    )
      continue;
    if (entriesFor(reference, first, index, session).length === 0) {
      const hint = isAbsoluteUri(reference) ? '' : " A relative reference is resolved against its entry's fullUrl.";
      report.error(item, 'not-found', `Expected an entry for ${reference} in the Bundle, got none.${hint}`);
    }
  }
  const reached = reachable([first, ...stylesheets(bundle, first, index, report)], index, session);
  for (const entry of index.entries.filter((each) => !reached.has(each))) {
    const message = `Expected each entry to be linked to the ${headType}, got no link to or from ${entry.textOf('fullUrl') ?? 'this one'}.`;
    report[isDocument ? 'error' : 'warning'](entry, 'invalid', message);
  }
}

function entriesFor(reference: string, from: Item, index: BundleIndex, session: Session): Item[] {
  const found = index.resolve(reference, from);
  if (found.length > 0 || session.model.fhirVersion === '5.0' || isAbsoluteUri(reference)) return found;
  // Before R5, Type/id was also taken to mean the entry urn:uuid:id.
  return index.resolve(`urn:uuid:${reference.split('/')[1]}`, from);
}

function stylesheets(bundle: Item, first: Item, index: BundleIndex, report: Report): Item[] {
  return bundle.all('link').flatMap((link) => {
    const url = link.textOf('relation') === 'stylesheet' ? link.textOf('url') : undefined;
    if (url === undefined) return [];
    const found = index.resolve(url, first);
    if (found.length === 0) {
      report[/^https?:/.test(url) ? 'warning' : 'error'](
        link,
        'not-found',
        `Expected the stylesheet ${url} in the Bundle, got no such entry.`,
      );
    }
    return found;
  });
}

function linksIn(entry: Item, session: Session): string[] {
  return (entry.child('resource')?.descendants() ?? []).flatMap((item) => {
    if (item.type === 'xhtml') return session.memo(item, readNarrative).links.map(({ url }) => url);
    const isLink = item.baseName === 'reference' || (item.baseName !== 'system' && isA(session, item.type, 'uri'));
    return isLink && item.text !== undefined ? [item.text] : [];
  });
}

/** Links count in both directions. */
function reachable(starts: Item[], index: BundleIndex, session: Session): Set<Item> {
  const neighbours = new Map(index.entries.map((entry): [Item, Item[]] => [entry, []]));
  const byCanonical = Map.groupBy(index.entries, (entry) => entry.child('resource')?.textOf('url'));
  for (const entry of index.entries) {
    for (const link of linksIn(entry, session)) {
      for (const target of [
        ...entriesFor(link, entry, index, session),
        ...(byCanonical.get(link.split('|')[0]) ?? []),
      ]) {
        neighbours.get(entry)?.push(target);
        neighbours.get(target)?.push(entry);
      }
    }
  }
  const reached = new Set(starts);
  for (const entry of reached) for (const next of neighbours.get(entry) ?? []) reached.add(next);
  return reached;
}
