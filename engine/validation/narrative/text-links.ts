import { CORE_STRUCTURE_BASE } from '../../guides/canonical.ts';
import type { Item } from '../instance/item.ts';
import { quote, type Report } from '../report.ts';
import { bundleIndex, entryAround } from '../resources/bundle-index.ts';
import type { Session } from '../session.ts';
import { readNarrative } from '../../fhir/narrative/read-narrative.ts';

type Tally = Map<string, number>;

function tally(names: string[]): Tally {
  const counts: Tally = new Map();
  for (const name of names) counts.set(name, (counts.get(name) ?? 0) + 1);
  return counts;
}

/** How often each anchor occurs in the narratives of a resource. */
export function anchorsIn(resource: Item, session: Session): Tally {
  const divs = resource.descendants().filter(({ type }) => type === 'xhtml');
  return tally(divs.flatMap((div) => session.memo(div, readNarrative).anchors));
}

/** The ids of a resource's elements and of the resources inside it. */
export function idsIn(resource: Item): Tally {
  return tally(
    resource.descendants().flatMap(({ baseName, text }) => (baseName === 'id' && text !== undefined ? [text] : [])),
  );
}

/** HL7's `narrativeLink` points from data to a narrative, and `textLink` from a narrative to data. */
export function checkTextLink(extension: Item, url: string, session: Session, report: Report): void {
  if (url === `${CORE_STRUCTURE_BASE}narrativeLink`) {
    checkFragment(extension.child('value'), anchorsIn, 'an anchor in a narrative', session, report);
  } else if (url === `${CORE_STRUCTURE_BASE}textLink`) {
    const div = extension.parent?.child('div');
    const anchors = div && session.memo(div, readNarrative).anchors;
    for (const id of extension.extensions('htmlid').flatMap((part) => part.all('value'))) {
      if (id.text !== undefined && anchors?.includes(id.text) === false) {
        report.error(id, 'not-found', `Expected an id that the narrative has, got ${quote(id.text)}.`);
      }
    }
    for (const part of extension.extensions('data'))
      checkFragment(part.child('value'), idsIn, 'an element with that id', session, report);
  }
}

function checkFragment(
  link: Item | undefined,
  namesIn: (resource: Item, session: Session) => Tally,
  expected: string,
  session: Session,
  report: Report,
): void {
  const [url, fragment] = link?.text?.split(/#(.*)/s) ?? [];
  if (link === undefined || url === undefined || !fragment) return;
  const entry = entryAround(link);
  const target =
    url === '' ? link.rootResource : entry?.parent && session.memo(entry.parent, bundleIndex).resolve(url, entry)[0];
  if (target === undefined) return;
  // In a document, a bare fragment may also mean the Composition's narrative.
  const count =
    session.memo(target, namesIn).get(fragment) ??
    (url === '' && entry?.parent && session.memo(entry.parent, namesIn).has(fragment) ? 1 : 0);
  if (count !== 1) {
    report.error(
      link,
      count === 0 ? 'not-found' : 'multiple-matches',
      `Expected ${link.text} to name ${expected}, got ${count} matches.`,
    );
  }
}
