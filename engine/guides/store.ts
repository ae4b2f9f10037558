import { randomUUID } from 'node:crypto';
import { mkdirSync, readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { crc32, deflateRawSync, inflateRawSync } from 'node:zlib';

// One file holding a JSON header and many separately compressed texts, so that opening it inflates none of them.
// Layout: magic, CRC-32 of the rest, header length, header, compression dictionary, blobs.
const MAGIC = 'FWS2';
const CHECKSUM_AT = 4;
const HEADER_LENGTH_AT = 8;
const HEADER_AT = 12;
const DICTIONARY_SAMPLES = 16;
const SAMPLE_LENGTH = 2048;

export interface Store<Header> {
  readonly header: Header;
  /** The text at this position of the list that the store was written from. */
  text(index: number): string;
}

export function writeStore(path: string, header: unknown, texts: readonly string[]): void {
  const dictionary = dictionaryFor(texts);
  const blobs = [dictionary, ...texts.map((text) => deflateRawSync(text, { dictionary }))];
  let end = 0;
  const ends = blobs.map((blob) => (end += blob.length));
  const head = Buffer.from(JSON.stringify([header, ends]));
  const bytes = Buffer.concat([Buffer.alloc(HEADER_AT), head, ...blobs]);
  bytes.write(MAGIC);
  bytes.writeUInt32LE(head.length, HEADER_LENGTH_AT);
  bytes.writeUInt32LE(crc32(bytes.subarray(HEADER_LENGTH_AT)), CHECKSUM_AT);
  replaceFile(path, bytes);
}

/** In one step, so that another process reads either the old file or the new one. */
export function replaceFile(path: string, bytes: Uint8Array): void {
  mkdirSync(dirname(path), { recursive: true });
  const draft = `${path}.${randomUUID()}.tmp`;
  try {
    writeFileSync(draft, bytes);
    renameSync(draft, path);
  } finally {
    rmSync(draft, { force: true });
  }
}

/** Undefined when the file is absent, unreadable or damaged. */
export function openStore<Header>(path: string): Store<Header> | undefined {
  const bytes = readIntact(path);
  if (!bytes) return undefined;
  const blobsAt = HEADER_AT + bytes.readUInt32LE(HEADER_LENGTH_AT);
  const [header, ends] = JSON.parse(bytes.toString('utf8', HEADER_AT, blobsAt)) as [Header, number[]];
  const blobs = bytes.subarray(blobsAt);
  const dictionary = blobs.subarray(0, ends[0]);
  return {
    header,
    text: (index) => inflateRawSync(blobs.subarray(ends[index], ends[index + 1]), { dictionary }).toString(),
  };
}

/** Samples of the texts, which win back most of what compressing each alone would lose. */
function dictionaryFor(texts: readonly string[]): Buffer {
  const step = Math.ceil(texts.length / DICTIONARY_SAMPLES);
  const samples = texts.filter((_, index) => index % step === 0).map((text) => text.slice(0, SAMPLE_LENGTH));
  return Buffer.from(samples.join(''));
}

function readIntact(path: string): Buffer | undefined {
  try {
    const bytes = readFileSync(path);
    const isIntact =
      bytes.toString('latin1', 0, MAGIC.length) === MAGIC &&
      bytes.readUInt32LE(CHECKSUM_AT) === crc32(bytes.subarray(HEADER_LENGTH_AT));
    return isIntact ? bytes : undefined;
  } catch {
    return undefined;
  }
}
