import { createHash } from 'node:crypto';
import { readdirSync, rmSync, statSync, utimesSync } from 'node:fs';
import { dirname, join } from 'node:path';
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
const UNUSED_MILLISECONDS = 30 * 24 * 60 * 60 * 1000;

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
    ifDiskAllows(() => utimesSync(path, new Date(), new Date()));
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
  const texts = entries.map((_, position) => fresh.text(position));
  ifDiskAllows(() => removeUnused(dirname(path)));
  ifDiskAllows(() => writeStore(path, header, texts));
  return fresh;
}

/** Each edit of a package and each release of the workbench leaves an index behind. Any can be made again. */
function removeUnused(folder: string): void {
  for (const name of readdirSync(folder)) {
    const path = join(folder, name);
    if (Date.now() - statSync(path).mtimeMs > UNUSED_MILLISECONDS) rmSync(path, { force: true });
  }
}

/** A full or read-only disk only makes the next start slower. */
function ifDiskAllows(change: () => void): void {
  try {
    change();
  } catch (error) {
    if (codeOf(error) === undefined) throw error;
  }
}
