import { type Dirent, readdirSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { LIMITS } from '../../base/limits.ts';
import { messageOf, WorkbenchError } from '../../base/workbench-error.ts';

/** Loose on purpose, so that a damaged script is reported rather than passed over. */
const SCRIPT_MARK = /"resourceType"\s*:\s*"TestScript"|<(\w+:)?TestScript[\s>]|"(warningOnly|encodeRequestUrl)"\s*:/;

function looksLikeScript(path: string): boolean {
  try {
    if (statSync(path).size > LIMITS.fileBytes) return false;
    // Without its zero bytes, UTF-16 reads as ASCII.
    return SCRIPT_MARK.test(readFileSync(path, 'latin1').replaceAll('\0', ''));
  } catch {
    // Loading it says why it cannot be read.
    return true;
  }
}

/** By custom, a file or folder whose name starts with `_` loads the data that the other scripts need. */
export function loadsData(file: string): boolean {
  return /(^|\/)_/.test(file);
}

/** What loads data comes first. */
function sortKey({ name }: Dirent): string {
  return name.replace(/^_/, '\0');
}

function entriesOf(folder: string): Dirent[] {
  try {
    return readdirSync(folder, { withFileTypes: true }).sort((a, b) => (sortKey(a) < sortKey(b) ? -1 : 1));
  } catch (error) {
    throw new WorkbenchError(`The folder ${folder} cannot be read: ${messageOf(error)}.`, 'Check its permissions.');
  }
}

/** The files under a folder that may be TestScripts, in the order to run them. Links are not followed. */
export function* scriptFilesIn(folder: string): Generator<string> {
  for (const entry of entriesOf(folder)) {
    const path = join(folder, entry.name);
    if (entry.name.startsWith('.') || entry.name === 'node_modules') continue;
    if (entry.isDirectory()) yield* scriptFilesIn(path);
    else if (entry.isFile() && /\.(json|xml)$/i.test(entry.name) && looksLikeScript(path)) yield path;
  }
}
