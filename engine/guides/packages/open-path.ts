import { readFileSync, statSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { describeBytes, LIMITS } from '../../base/limits.ts';
import { codeOf, messageOf, WorkbenchError } from '../../base/workbench-error.ts';
import type { LoadProblem } from '../guide.ts';
import { archiveKindOf, readArchive } from '../sources/read-archive.ts';
import { listFolder, readListed, type Listing } from '../sources/read-folder.ts';
import { ARCHIVE_FILE, PAGE_FILE, RESOURCE_FILE } from '../sources/source-file.ts';
import { describePackage, isDefinitionType, type FhirPackage } from './fhir-package.ts';
import { indexPackage, isManifestPath } from './index-package.ts';
import { storedPackage, type ReadOptions } from './package-store.ts';

/** The packages at a path. If there are several, those that no other depends on come first. */
export async function openPath(path: string, options: ReadOptions): Promise<FhirPackage[]> {
  if (statSync(path).isDirectory()) return openFolder(path, options);
  if (isManifestPath(basename(path))) return openFolder(dirname(path), options);
  return [await openFile(path, options)];
}

export async function openFile(path: string, options: ReadOptions): Promise<FhirPackage> {
  const bytes = readBounded(path);
  if (archiveKindOf(bytes)) return openArchive(path, bytes, options);
  if (ARCHIVE_FILE.test(path)) {
    throw new WorkbenchError(
      `${path} is not an archive, despite its name.`,
      'Download it again: an error page may have been saved in its place.',
    );
  }
  return indexPackage(path, { files: [{ path: basename(path), bytes }], problems: [] }, options.fhirVersion);
}

export function openArchive(location: string, bytes: Buffer, options: ReadOptions): Promise<FhirPackage> {
  return storedPackage(location, bytes, () => readArchive(bytes, location), options);
}

/** A folder that is not being edited, so that its index is worth keeping. */
export function openInstalledFolder(folder: string, options: ReadOptions): Promise<FhirPackage> {
  const listing = listFolder(folder);
  return storedPackage(
    folder,
    JSON.stringify([folder, listing]),
    () => readListed(folder, listing, RESOURCE_FILE),
    options,
  );
}

function readBounded(path: string): Buffer {
  const stats = statSync(path);
  if (!stats.isFile())
    throw new WorkbenchError(`${path} is neither a file nor a folder.`, 'Save the guide to a file and name that.');
  if (stats.size > LIMITS.archiveBytes) {
    throw new WorkbenchError(
      `${path} is larger than the limit of ${describeBytes(LIMITS.archiveBytes)}.`,
      "Supply the guide's package alone, usually named package.tgz.",
    );
  }
  try {
    return readFileSync(path);
  } catch (error) {
    throw new WorkbenchError(
      `${path} could not be read (${codeOf(error) ?? messageOf(error)}).`,
      'Check its permissions.',
      { cause: error },
    );
  }
}

async function openFolder(folder: string, options: ReadOptions): Promise<FhirPackage[]> {
  const listing = listFolder(folder);
  const index = (part: Listing, wanted: RegExp): FhirPackage =>
    indexPackage(folder, readListed(folder, part, wanted), options.fhirVersion);
  const unpacked = splitByManifest(listing).map((part) => index(part, RESOURCE_FILE));
  const packages = unpacked.filter(({ entries }) => entries.some(({ resourceType }) => isDefinitionType(resourceType)));
  // Archives among a guide's own files are its downloads or its dependencies, which are looked for when needed.
  if (packages.length > 0) return dependentsFirst(packages);

  const problems: LoadProblem[] = [];
  for (const { path } of listing.files.filter((file) => ARCHIVE_FILE.test(file.path))) {
    try {
      const archive = await openFile(join(folder, path), options);
      if (archive.entries.length > 0) packages.push(archive);
    } catch (error) {
      if (!(error instanceof WorkbenchError)) throw error;
      problems.push({ severity: 'error', file: path, message: error.message });
    }
  }
  const [first = index(listing, new RegExp(`${RESOURCE_FILE.source}|${PAGE_FILE.source}`, 'i')), ...rest] =
    dependentsFirst(packages);
  return [{ ...first, problems: [...first.problems, ...problems] }, ...rest];
}

/** One part for each package that is unpacked side by side; otherwise the whole folder is one. */
function splitByManifest(listing: Listing): Listing[] {
  const roots = listing.files
    .filter(({ path }) => isManifestPath(path))
    .map(({ path }) => path.slice(0, -'package.json'.length));
  const outermost = roots.filter((root) => !roots.some((other) => other !== root && root.startsWith(other)));
  if (outermost.length < 2) return [listing];
  return outermost.map((root) => ({
    files: listing.files.filter(({ path }) => path.startsWith(root)),
    problems: listing.problems.filter(({ file }) => file?.startsWith(root)),
  }));
}

function dependentsFirst(packages: FhirPackage[]): FhirPackage[] {
  const needed = new Set(packages.flatMap(({ manifest }) => manifest?.dependencies ?? []).map(({ id }) => id));
  const isNeeded = ({ manifest }: FhirPackage): boolean => manifest !== undefined && needed.has(manifest.name);
  const tops = packages.filter((candidate) => !isNeeded(candidate));
  const [first, ...rivals] = tops;
  if (!first) return packages;
  const others = rivals.filter((rival) => describePackage(rival) !== describePackage(first));
  const doubt: LoadProblem[] =
    others.length === 0
      ? []
      : [
          {
            severity: 'warning',
            message: `The folder also holds ${others.map(describePackage).join(', ')}. ${describePackage(first)} is taken as the guide under test; name another's file to test that one.`,
          },
        ];
  return [{ ...first, problems: [...first.problems, ...doubt] }, ...rivals, ...packages.filter(isNeeded)];
}
