import {
  accessSync,
  closeSync,
  constants,
  existsSync,
  mkdirSync,
  openSync,
  realpathSync,
  renameSync,
  rmSync,
  statSync,
  writeFileSync,
} from 'node:fs';
import { dirname, resolve } from 'node:path';
import { codeOf, messageOf, WorkbenchError } from '../base/workbench-error.ts';

export { readTextFile } from '../fhir/decode-text.ts';

type Pieces = Iterable<string | Uint8Array>;

/** Replaces the file only once all of the new one is written, so that a full disk costs nothing. */
export function writeWhole(path: string, pieces: Pieces, mode?: number): void {
  checkWritable(path);
  const exists = existsSync(path);
  // A device or a pipe, such as /dev/stdout, is written to and never replaced.
  const isSpecial = exists && !statSync(path).isFile();
  const target = exists && !isSpecial ? realpathSync(path) : path;
  const draft = isSpecial ? target : `${target}.${process.pid}.part`;
  try {
    mkdirSync(dirname(target), { recursive: true });
    writePieces(draft, pieces, mode);
    if (!isSpecial) renameSync(draft, target);
  } catch (error) {
    if (!isSpecial && existsSync(draft)) rmSync(draft);
    if (error instanceof WorkbenchError || !codeOf(error)) throw error;
    throw unwritable(path, error);
  }
}

/** Finds the usual slips before the work is done, and makes nothing. */
export function checkWritable(path: string): void {
  let nearest = resolve(path);
  while (!existsSync(nearest) && nearest !== dirname(nearest)) nearest = dirname(nearest);
  try {
    const isFolder = statSync(nearest).isDirectory();
    if (isFolder === (nearest === resolve(path))) throw new Error(`${nearest} is ${isFolder ? 'a' : 'not a'} folder`);
    accessSync(nearest, constants.W_OK);
  } catch (error) {
    throw unwritable(path, error);
  }
}

function unwritable(path: string, error: unknown): WorkbenchError {
  return codeOf(error) === 'ENOSPC'
    ? new WorkbenchError(`The disk is full, so ${path} was not written.`, 'Free some space and try again.')
    : new WorkbenchError(`${path} cannot be written (${messageOf(error)}).`, 'Choose a file that you can write to.');
}

function writePieces(path: string, pieces: Pieces, mode: number | undefined): void {
  const descriptor = openSync(path, 'w', mode);
  try {
    for (const piece of pieces) writeFileSync(descriptor, piece);
  } finally {
    closeSync(descriptor);
  }
}
