import {
  closeSync,
  existsSync,
  mkdirSync,
  openSync,
  realpathSync,
  renameSync,
  rmSync,
  statSync,
  writeFileSync,
} from 'node:fs';
import { dirname } from 'node:path';
import { codeOf, messageOf, WorkbenchError } from '../base/workbench-error.ts';

export { readTextFile } from '../fhir/decode-text.ts';

type Pieces = Iterable<string | Uint8Array>;

/** Replaces the file only once all of the new one is written, so that a full disk costs nothing. */
export function writeWhole(path: string, pieces: Pieces, mode?: number): void {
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
    throw codeOf(error) === 'ENOSPC'
      ? new WorkbenchError(`The disk is full, so ${path} was not written.`, 'Free some space and try again.')
      : new WorkbenchError(`${path} cannot be written (${messageOf(error)}).`, 'Choose a file that you can write to.');
  }
}

function writePieces(path: string, pieces: Pieces, mode: number | undefined): void {
  const descriptor = openSync(path, 'w', mode);
  try {
    for (const piece of pieces) writeFileSync(descriptor, piece);
  } finally {
    closeSync(descriptor);
  }
}
