import { isAbsoluteUri } from '../datatypes/uris.ts';
import type { Item } from '../instance/item.ts';
import { quote, type Report } from '../report.ts';
import type { Session } from '../session.ts';

/** What others name a resource by: a contained resource's id, and the URL of a published artifact. */
export function checkIdentity(resource: Item, { model }: Session, report: Report): void {
  if (resource.name === 'contained' && !resource.child('id'))
    report.error(resource, 'required', 'Expected an id on a contained resource, got none.');
  const url = resource.textOf('url');
  if (!url || isAbsoluteUri(url) || !model.childrenOf(resource.type)?.has('publisher')) return;
  report.error(
    resource.child('url') ?? resource,
    'value',
    `Expected a canonical URL that is absolute, got ${quote(url)}.`,
  );
}
