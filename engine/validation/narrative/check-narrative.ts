import type { Item } from '../instance/item.ts';
import { quote, type Report } from '../report.ts';
import type { Session } from '../session.ts';
import { readNarrative } from './read-narrative.ts';

const ACTIVE_SCHEME = /^\s*(?:javascript|vbscript):/i;
const NOT_IN_URL = /[\s<>"\\^`{}]/;

export function checkNarrative(div: Item, session: Session, report: Report): void {
  if (div.text === undefined || div.isMalformed) return;
  const { faults, links } = session.memo(div, readNarrative);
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
    const isFound = url === '#' || scopes.some((scope) => scope && anchorsIn(scope, session).has(url.slice(1)));
    return isFound ? undefined : 'a link to an anchor or a contained resource that exists';
  }
  if (ACTIVE_SCHEME.test(url)) return 'a narrative without scripts';
  if (!isImage && url.startsWith('urn:')) return 'a link that a browser can follow';
  return !url.startsWith('data:') && NOT_IN_URL.test(url) ? 'a valid URL' : undefined;
}

/** All that a fragment may name in a resource: the anchors of its narratives, and the ids of its parts. */
export function anchorsIn(resource: Item, session: Session): Set<string> {
  const anchors = session.memo(resource, emptyAnchors);
  if (anchors.size > 0) return anchors;
  anchors.add('');
  for (const item of resource.descendants()) {
    if (item.type === 'xhtml') for (const anchor of session.memo(item, readNarrative).anchors) anchors.add(anchor);
    else if (item.baseName === 'id' && item.text !== undefined) anchors.add(item.text);
  }
  return anchors;
}

function emptyAnchors(): Set<string> {
  return new Set();
}
