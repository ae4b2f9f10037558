import type { Item } from '../instance/item.ts';
import type { Report } from '../report.ts';
import type { Session } from '../session.ts';

export function checkSearchSet(bundle: Item, session: Session, report: Report): void {
  const self = bundle
    .all('link')
    .find((link) => link.textOf('relation') === 'self')
    ?.textOf('url');
  if (self === undefined)
    report.warning(bundle, 'required', 'Expected a "self" link that shows the search as it was run, got none.');
  const searched = typesSearched(self ?? '', session);
  for (const entry of bundle.all('entry')) {
    const resource = entry.child('resource');
    if (resource === undefined) {
      report.error(entry, 'required', 'Expected a resource in each entry of a search result, got none.');
      continue;
    }
    const mode = entry.child('search')?.textOf('mode');
    const isOutcome = resource.type === 'OperationOutcome';
    if (mode === 'outcome') {
      if (!isOutcome)
        report.error(
          resource,
          'invalid',
          `Expected an OperationOutcome in an entry of mode "outcome", got ${resource.type}.`,
        );
      continue;
    }
    if (resource.textOf('id') === undefined && (mode !== undefined || !isOutcome)) {
      report[mode === undefined ? 'warning' : 'error'](
        resource,
        'required',
        'Expected an id on a search result, got none.',
      );
    }
    if (mode === 'match' && searched.length > 0 && !searched.includes(resource.type)) {
      report.error(resource, 'invalid', `Expected a match of type ${searched.join(' or ')}, got ${resource.type}.`);
    }
  }
}

function typesSearched(url: string, { model }: Session): string[] {
  const [path = '', query = ''] = url.split('?');
  const last =
    path
      .replace(/\/(?:_search)?$/, '')
      .split('/')
      .at(-1) ?? '';
  const parameters = new URLSearchParams(query);
  // A named query may return anything, and so may a search for contained resources.
  if (parameters.has('_query') || parameters.has('_contained')) return [];
  const types = model.resourceTypes.has(last) ? [last] : parameters.getAll('_type').flatMap((list) => list.split(','));
  return types.filter((type) => model.resourceTypes.has(type));
}
