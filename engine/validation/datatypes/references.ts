import { parseReference } from '../../fhir/parse-reference.ts';
import { CORE_STRUCTURE_BASE } from '../../guides/canonical.ts';
import type { Item } from '../instance/item.ts';
import { quote, type Report } from '../report.ts';
import { bundleIndex, entryAround } from '../resources/bundle-index.ts';
import { localTarget, type Session } from '../session.ts';
import { isAbsoluteUri } from './uris.ts';

const QUERY = /^[\w.:-]+=[^&]*(?:&[\w.:-]+=[^&]*)*$/;

export function checkReference(item: Item, session: Session, report: Report): void {
  const reference = item.textOf('reference');
  if (reference === undefined) return;
  const parsed = parseReference(reference);
  if (parsed.kind === 'conditional') {
    if (!QUERY.test(parsed.query))
      report.error(item, 'invalid', `Expected a valid search after the type, got ${quote(reference)}.`);
  } else if (/\s/.test(reference)) {
    report.error(item, 'invalid', `Expected a reference without white space, got ${quote(reference)}.`);
  } else if (parsed.kind !== 'contained') {
    checkInBundle(item, reference, session, report);
  }
  const stated = item.textOf('type')?.replace(CORE_STRUCTURE_BASE, '');
  if (stated === undefined || stated.includes(':')) return;
  const shown = parsed.kind === 'literal' && session.model.resourceTypes.has(parsed.type) ? parsed.type : undefined;
  const actual = localTarget(item, session)?.type ?? shown;
  if (actual !== undefined && actual !== stated) {
    report.error(item, 'structure', `Expected a reference to the stated type, ${stated}, got one to ${actual}.`);
  }
}

function checkInBundle(item: Item, reference: string, session: Session, report: Report): void {
  const entry = entryAround(item);
  if (entry?.parent === undefined) return;
  const parts = reference.split('/');
  if (!isAbsoluteUri(reference) && parts.length !== 2 && parts.at(-2) !== '_history') {
    report.error(item, 'invalid', `Expected a relative reference as Type/id, got ${quote(reference)}.`);
    return;
  }
  const index = session.memo(entry.parent, bundleIndex);
  const matches = index.resolve(reference, entry);
  if (matches.length > 1 && entry.parent.textOf('type') !== 'history') {
    report.error(item, 'multiple-matches', `Expected one entry for ${reference} in the Bundle, got ${matches.length}.`);
  } else if (matches.length === 0 && reference.startsWith('urn:')) {
    report.warning(item, 'not-found', `Expected an entry for ${reference} in the Bundle, got none.`);
  } else if (matches.length === 0 && session.model.fhirVersion !== '5.0') {
    // Before R5, Type/id was also taken to mean the entry urn:uuid:id.
    const type = index.resolve(`urn:uuid:${parts[1]}`, entry)[0]?.child('resource')?.type;
    if (type !== undefined && type !== parts[0]) {
      report.error(item, 'invalid', `Expected the entry for ${reference} to be of type ${parts[0]}, got ${type}.`);
    }
  }
}

/** A canonical that names a contained resource must find it. */
export function checkCanonical(item: Item, session: Session, report: Report): void {
  if (item.text?.startsWith('#') && localTarget(item, session) === undefined) {
    report.error(item, 'not-found', `Expected a contained resource for ${item.text}, got none.`);
  } else if (item.text !== undefined && !item.text.startsWith('#') && !isAbsoluteUri(item.text)) {
    report.warning(item, 'value', `Expected a canonical URL that is absolute, got ${quote(item.text)}.`);
  }
}
