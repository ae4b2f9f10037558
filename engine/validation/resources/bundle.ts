import { parseReference } from '../../fhir/parse-reference.ts';
import { isAbsoluteUri } from '../datatypes/uris.ts';
import type { Item } from '../instance/item.ts';
import { quote, type Report } from '../report.ts';
import type { Session } from '../session.ts';
import { bundleIndex } from './bundle-index.ts';
import { checkLinkedBundle } from './linked-bundle.ts';
import { checkSearchSet } from './search-set.ts';

const PAGING_RELATIONS = new Set(['first', 'previous', 'prev', 'next', 'last']);
const EXCHANGE_TYPES = new Set(['transaction', 'transaction-response', 'batch', 'batch-response']);

export function checkBundle(bundle: Item, session: Session, report: Report): void {
  const type = bundle.textOf('type') ?? '';
  for (const entry of session.memo(bundle, bundleIndex).entries) checkFullUrl(entry, type, session, report);
  for (const status of bundle.all('entry', 'response', 'status')) {
    if (status.text !== undefined && !/^\d{3}(?!\d)/.test(status.text))
      report.warning(
        status,
        'value',
        `Expected a status that starts with a three-digit HTTP code, got ${quote(status.text)}.`,
      );
  }
  checkLinks(bundle, type, report);
  if (type === 'document' || type === 'message') checkLinkedBundle(bundle, session, report);
  if (type === 'searchset') checkSearchSet(bundle, session, report);
}

function checkFullUrl(entry: Item, bundleType: string, { model }: Session, report: Report): void {
  const fullUrl = entry.textOf('fullUrl');
  const resource = entry.child('resource');
  if (fullUrl === undefined) {
    // What a search says about itself, and what is still to be created, has no identity.
    const isExempt =
      entry.child('search')?.textOf('mode') === 'outcome' || entry.child('request')?.textOf('method') === 'POST';
    if (resource && !EXCHANGE_TYPES.has(bundleType) && !isExempt) {
      report.error(entry, 'required', `Expected a fullUrl on each entry of a ${bundleType} Bundle, got none.`);
    }
    return;
  }
  if (!isAbsoluteUri(fullUrl)) {
    if (fullUrl !== '')
      report.error(entry, 'invalid', `Expected an absolute URL as the fullUrl, got ${quote(fullUrl)}.`);
    return;
  }
  const parsed = parseReference(fullUrl);
  if (resource === undefined || parsed.kind !== 'literal' || !model.resourceTypes.has(parsed.type)) return;
  const id = resource.textOf('id');
  if (id === undefined) {
    if (!EXCHANGE_TYPES.has(bundleType))
      report.error(entry, 'invalid', `Expected the resource at ${fullUrl} to have the id ${parsed.id}, got none.`);
  } else if (parsed.type !== resource.type || parsed.id !== id) {
    report.error(entry, 'invalid', `Expected a RESTful fullUrl to end in /${resource.type}/${id}, got ${fullUrl}.`);
  }
}

function checkLinks(bundle: Item, type: string, report: Report): void {
  const seen = new Set<string>();
  for (const link of bundle.all('link')) {
    const relation = link.textOf('relation') ?? '';
    if (PAGING_RELATIONS.has(relation) && type !== 'searchset' && type !== 'history') {
      report.error(link, 'invalid', `Expected no paging links in a ${type} Bundle, got "${relation}".`);
    } else if (seen.has(relation) && (relation === 'self' || PAGING_RELATIONS.has(relation))) {
      report.error(link, 'invalid', `Expected one "${relation}" link, got another.`);
    }
    seen.add(relation);
  }
}
