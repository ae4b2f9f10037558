import { existsSync, readdirSync, readFileSync, realpathSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { describeBytes, LIMITS } from '../../base/limits.ts';
import { codeOf, messageOf, WorkbenchError } from '../../base/workbench-error.ts';
import { compareText } from '../canonical.ts';
import type { LoadProblem } from '../guide.ts';
import { isClutter, type SourceFiles } from './source-file.ts';

export interface ListedFile {
  /** Relative to the folder, with forward slashes. */
  path: string;
  size: number;
  modified: number;
}

export interface Listing {
  files: ListedFile[];
  problems: LoadProblem[];
}

/** What HL7's IG Publisher leaves beside a guide's sources and output. */
const PUBLISHER_WORK_FOLDERS = ['temp', 'template'];

/** Every file under a folder, in the same order on every platform. A folder that links lead to twice is listed once. */
export function listFolder(folder: string): Listing {
  const listing: Listing = { files: [], problems: [] };
  const visited = new Set<string>();
  const visit = (path: string): void => {
    const location = join(folder, path);
    try {
      const stats = statSync(location);
      if (stats.isFile()) listing.files.push({ path, size: stats.size, modified: stats.mtimeMs });
      if (!stats.isDirectory() || visited.has(realpathSync(location))) return;
      visited.add(realpathSync(location));
      const skipped = existsSync(join(location, 'ig.ini')) ? PUBLISHER_WORK_FOLDERS : [];
      for (const name of readdirSync(location).sort(compareText)) {
        if (!isClutter(name) && !skipped.includes(name)) visit(path ? `${path}/${name}` : name);
        if (listing.files.length > LIMITS.archiveEntries) return;
      }
    } catch (error) {
      listing.problems.push(unreadable(path || '.', error));
    }
  };
  visit('');
  if (listing.files.length > LIMITS.archiveEntries) throw tooLarge(folder, `${LIMITS.archiveEntries} files`);
  return listing;
}

export function readListed(folder: string, listing: Listing, wanted: RegExp): SourceFiles {
  const read: SourceFiles = { files: [], problems: [...listing.problems] };
  let total = 0;
  for (const { path, size } of listing.files.filter((file) => wanted.test(file.path))) {
    if (size > LIMITS.fileBytes) {
      const message = `It is larger than ${describeBytes(LIMITS.fileBytes)}, so this file was left out.`;
      read.problems.push({ severity: 'error', file: path, message });
      continue;
    }
    if ((total += size) > LIMITS.unpackedBytes) throw tooLarge(folder, describeBytes(LIMITS.unpackedBytes));
    try {
      read.files.push({ path, bytes: readFileSync(join(folder, path)) });
    } catch (error) {
      read.problems.push(unreadable(path, error));
    }
  }
  return read;
}

function unreadable(file: string, error: unknown): LoadProblem {
  return {
    severity: 'error',
    file,
    message: `It could not be read (${codeOf(error) ?? messageOf(error)}), so it was left out.`,
  };
}

function tooLarge(folder: string, limit: string): WorkbenchError {
  return new WorkbenchError(
    `The folder ${folder} holds more than ${limit}, which is over the limit.`,
    "Choose the guide's own folder.",
  );
}
