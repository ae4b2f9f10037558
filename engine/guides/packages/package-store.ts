import { createHash } from 'node:crypto';
import { join } from 'node:path';
import { workbenchVersion } from '../../base/installation.ts';
import { codeOf } from '../../base/workbench-error.ts';
import type { FhirVersion } from '../../fhir/versions.ts';
import type { SourceFiles } from '../sources/source-file.ts';
import { openStore, writeStore } from '../store.ts';
import type { FhirPackage, PackageIndex } from './fhir-package.ts';
import { indexPackage } from './index-package.ts';
import { parseText } from './read-documents.ts';

/** Raise this when the index or the way it is made changes. */
const INDEX_FORMAT = 1;

export interface ReadOptions {
  fhirVersion?: FhirVersion;
  cacheFolder?: string;
}

type StoredIndex = PackageIndex & { hash: string };

/** A package that is read in full only once. `identity` must change whenever its content does. */
export async function storedPackage(
  location: string,
  identity: Uint8Array | string,
  read: () => SourceFiles | Promise<SourceFiles>,
  { cacheFolder, fhirVersion }: ReadOptions,
): Promise<FhirPackage> {
  if (cacheFolder === undefined) return indexPackage(location, await read(), fhirVersion);

  const key = createHash('sha256').update(`${INDEX_FORMAT} ${workbenchVersion()} ${fhirVersion} `).update(identity);
  const path = join(cacheFolder, 'indexed', `${key.digest('hex')}.pack`);
  const store = openStore<StoredIndex>(path);
  if (store) {
    const { hash, ...index } = store.header;
    return {
      ...index,
      location,
      hash: () => hash,
      text: store.text,
      parse: (position, version) => parseText(store.text(position), version),
    };
  }

  const fresh = indexPackage(location, await read(), fhirVersion);
  const { manifest, entries, problems } = fresh;
  const header: StoredIndex = { manifest, entries, problems, hash: fresh.hash() };
  try {
    writeStore(
      path,
      header,
      entries.map((_, position) => fresh.text(position)),
    );
  } catch (error) {
    // A full or read-only disk only makes the next start slower.
    if (codeOf(error) === undefined) throw error;
  }
  return fresh;
}
