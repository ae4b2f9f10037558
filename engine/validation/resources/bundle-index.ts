import { parseReference } from '../../fhir/parse-reference.ts';
import { isAbsoluteUri } from '../datatypes/uris.ts';
import type { Item } from '../instance/item.ts';

export interface BundleIndex {
  entries: Item[];
  /** The entries that a reference names by the specification's rules alone: https://hl7.org/fhir/R4/bundle.html#references */
  resolve(reference: string, from: Item): Item[];
}

export function bundleIndex(bundle: Item): BundleIndex {
  const entries = bundle.all('entry');
  const byUrl = Map.groupBy(entries, (entry) => entry.textOf('fullUrl'));
  return {
    entries,
    resolve(reference, from) {
      const [url = '', version] = reference.split('#', 1)[0]?.split('/_history/') ?? [];
      const source = isAbsoluteUri(url) ? undefined : parseReference(from.textOf('fullUrl') ?? '');
      const base = source?.kind === 'literal' ? source.base : undefined;
      const found = (source && base === undefined ? undefined : byUrl.get(base ? `${base}/${url}` : url)) ?? [];
      if (version === undefined) return found;
      return found.filter((entry) => entry.all('resource', 'meta', 'versionId')[0]?.text === version);
    },
  };
}

/** The Bundle entry whose resource the item is part of. */
export function entryAround(item: Item): Item | undefined {
  const holder = item.rootResource.parent;
  return holder?.typePath === 'Bundle.entry' ? holder : undefined;
}
