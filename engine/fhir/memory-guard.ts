import { describeBytes } from '../base/limits.ts';
import { NotReadError } from './format-error.ts';

// A process that runs out of heap dies with no chance to explain, so what could not fit is refused beforehand.

/** Peak bytes of heap for each JSON value or XML tag, with some margin. */
export const BYTES_PER_VALUE = { toValidate: 640, toValidateXml: 1024, toKeep: 96 } as const;
/** The text itself, and the strings that are read out of it. */
const COPIES_OF_TEXT = 2.5;
const SMALL_ENOUGH = 64 * 1024 * 1024;
const HEAP_IN_OTHER_USE = 64 * 1024 * 1024;
/** The limit includes the young generation, which holds nothing for long. */
const USABLE_SHARE = 0.7;
const WIDE_CHARACTER = /[\u0100-\uFFFF]/;

/** Throws `NotReadError` if the texts, once parsed, would not fit in this process's heap. */
export function refuseBeyondMemory(name: string, texts: readonly string[], bytesPerValue: number): void {
  const most = texts.reduce((sum, text) => sum + text.length, 0) * bytesPerValue;
  if (most < SMALL_ENOUGH || most < room()) return;
  refuseBeyondRoom(
    name,
    texts.reduce((sum, text) => sum + bytesNeededBy(text, bytesPerValue), 0),
  );
}

/** The same for files that are still to be read, by their size alone. */
export function refuseBytesBeyondMemory(name: string, bytes: number): void {
  if (bytes * COPIES_OF_TEXT >= SMALL_ENOUGH) refuseBeyondRoom(name, bytes * COPIES_OF_TEXT);
}

function room(): number {
  return process.getBuiltinModule('node:v8').getHeapStatistics().heap_size_limit * USABLE_SHARE - HEAP_IN_OTHER_USE;
}

function refuseBeyondRoom(name: string, needed: number): void {
  if (needed <= room()) return;
  const mebibytes = Math.ceil((needed + HEAP_IN_OTHER_USE) / USABLE_SHARE / 2 ** 30) * 1024;
  throw new NotReadError(
    `${name} would take ${describeBytes(needed)} of memory or more, and this process has room for ${describeBytes(room())}`,
    `Split it up, or set NODE_OPTIONS=--max-old-space-size=${mebibytes}.`,
  );
}

function bytesNeededBy(text: string, bytesPerValue: number): number {
  const marks = /^\s*</.test(text) ? ['<'] : [',', '{', '['];
  let values = 0;
  for (const mark of marks) for (let at = text.indexOf(mark); at !== -1; at = text.indexOf(mark, at + 1)) values++;
  return text.length * COPIES_OF_TEXT * (WIDE_CHARACTER.test(text) ? 2 : 1) + values * bytesPerValue;
}
