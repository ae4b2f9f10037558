import type { Item } from '../instance/item.ts';
import { quote, type Report } from '../report.ts';
import { bundleIndex, entryAround } from '../resources/bundle-index.ts';
import type { Session } from '../session.ts';
import { readNarrative } from '../../fhir/narrative/read-narrative.ts';
import { anchorsIn, idsIn } from './text-links.ts';

const ACTIVE_SCHEME = /^\s*(?:javascript|vbscript):/i;
const NOT_IN_URL = /[\s<>"\\^`{}]/;

export function checkNarrative(div: Item, session: Session, report: Report): void {
  if (div.text === undefined || div.isMalformed) return;
  const { faults, links, unread } = session.memo(div, readNarrative);
  if (unread !== undefined) report.unchecked(div, `the narrative. ${unread}`);
  for (const fault of faults) report.error(div, 'structure', fault);
  for (const { url, isImage } of links) {
    const expected = expectationOf(url, isImage, div, session);
    if (expected === undefined) continue;
    // An entry's narrative is often shown on one page with the others, and that page may supply the anchor.
    const severity = url.startsWith('#') && !isImage && div.rootResource.parent ? 'warning' : 'error';
    report[severity](div, 'invalid', `Expected ${expected}, got ${isImage ? 'src' : 'href'}=${quote(url)}.`);
  }
}

function expectationOf(url: string, isImage: boolean, div: Item, session: Session): string | undefined {
  if (url.startsWith('#')) {
    const scopes = [div.rootResource, div.rootResource.parent?.resource];
    const isFound = url === '#' || scopes.some((scope) => hasTarget(scope, url.slice(1), session));
    return isFound ? undefined : 'a link to an anchor or a contained resource that exists';
  }
  if (ACTIVE_SCHEME.test(url)) return 'a narrative without scripts';
  if (!isImage && /^(?:urn|cid):/.test(url) && !isRewritten(url, div, session))
    return 'a link that a browser can follow';
  return !url.startsWith('data:') && NOT_IN_URL.test(url) ? 'a valid URL' : undefined;
}

/** A server replaces a link to an entry of a transaction with the URL that it gives that entry. */
function isRewritten(url: string, div: Item, session: Session): boolean {
  const entry = entryAround(div);
  return (
    entry?.parent?.textOf('type') === 'transaction' &&
    session.memo(entry.parent, bundleIndex).resolve(url, entry).length > 0
  );
}

function hasTarget(scope: Item | undefined, name: string, session: Session): boolean {
  return scope !== undefined && (session.memo(scope, idsIn).has(name) || session.memo(scope, anchorsIn).has(name));
}
