import { isUtf8 } from 'node:buffer';
import { readFileSync, statSync } from 'node:fs';
import { describeBytes, LIMITS } from '../base/limits.ts';
import { codeOf, messageOf } from '../base/workbench-error.ts';
import { FormatError, NotReadError } from './format-error.ts';
import { positionFinder, withoutByteOrderMark } from './text-positions.ts';

const SAVE_AS_UTF8 = 'Save it as UTF-8.';
const XML_ENCODING = /^<\?xml[^>]*?\sencoding\s*=\s*["']([\w.:-]+)["']/;

const SIGNATURES = [
  { bytes: [0xff, 0xfe, 0, 0], what: 'UTF-32 text', remedy: SAVE_AS_UTF8 },
  { bytes: [0, 0, 0xfe, 0xff], what: 'UTF-32 text', remedy: SAVE_AS_UTF8 },
  { bytes: [0x1f, 0x8b], what: 'a gzip archive, not text', remedy: 'Unpack it first.' },
  { bytes: [0x50, 0x4b, 3, 4], what: 'a zip archive, not text', remedy: 'Unpack it first.' },
];

/** Reads UTF-8, UTF-16 with or without a byte order mark, and the encoding that an XML declaration names. */
export function decodeText(bytes: Uint8Array, name: string): string {
  refuseOversize(bytes.length, name);
  const signature = SIGNATURES.find((known) => known.bytes.every((byte, index) => bytes[index] === byte));
  if (signature) throw new FormatError(`${name} is ${signature.what}`, signature.remedy);

  const buffer = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
  const utf16 = utf16Variant(buffer);
  if (utf16) return decodeStrictly(buffer, utf16, name);
  // Editors that convert a file to UTF-8 leave its declaration as it was, and other encodings rarely pass for UTF-8.
  if (isUtf8(buffer)) return withoutByteOrderMark(buffer.toString('utf8'));
  const declared = XML_ENCODING.exec(buffer.toString('latin1', 0, 200))?.[1];
  if (declared && !/^(utf|(us-)?ascii)/i.test(declared)) return decodeStrictly(buffer, declared, name);
  throw invalidUtf8(buffer, name);
}

export function readTextFile(path: string): string {
  return decodeText(readBytes(path), path);
}

function readBytes(path: string): Buffer {
  try {
    refuseOversize(statSync(path).size, path);
    return readFileSync(path);
  } catch (error) {
    if (error instanceof FormatError) throw error;
    if (codeOf(error) === 'ENOENT') throw new NotReadError(`There is no file at ${path}`, 'Check the path.');
    if (codeOf(error) === 'EISDIR') throw new NotReadError(`${path} is a folder`, 'Name a file inside it.');
    throw new NotReadError(`${path} cannot be read: ${messageOf(error)}`, 'Check the path and its permissions.');
  }
}

function refuseOversize(size: number, name: string): void {
  if (size <= LIMITS.fileBytes) return;
  throw new NotReadError(`${name} is larger than the limit of ${describeBytes(LIMITS.fileBytes)}`, 'Split it up.');
}

/** JSON and XML start with an ASCII character, so a zero byte beside it gives UTF-16 away. */
function utf16Variant([first, second]: Buffer): string | undefined {
  if ((first === 0xff && second === 0xfe) || (first && second === 0)) return 'utf-16le';
  if ((first === 0xfe && second === 0xff) || (first === 0 && second)) return 'utf-16be';
  return undefined;
}

function decodeStrictly(buffer: Buffer, encoding: string, name: string): string {
  try {
    return new TextDecoder(encoding, { fatal: true }).decode(buffer);
  } catch (error) {
    if (error instanceof RangeError) {
      throw new FormatError(`${name} declares the unknown encoding ${encoding}`, SAVE_AS_UTF8, { line: 1, column: 1 });
    }
    const text = new TextDecoder(encoding).decode(buffer);
    const position = positionFinder(text)(text.indexOf('\uFFFD'));
    throw new FormatError(`${name} is cut short or is not valid ${encoding.toUpperCase()}`, SAVE_AS_UTF8, position);
  }
}

function invalidUtf8(buffer: Buffer, name: string): FormatError {
  const repaired = Buffer.from(buffer.toString('utf8'));
  let offset = 0;
  while (offset < buffer.length && buffer[offset] === repaired[offset]) offset++;
  while (((repaired[offset] ?? 0) & 0xc0) === 0x80) offset--;
  const before = withoutByteOrderMark(buffer.toString('utf8', 0, offset));
  const position = positionFinder(before)(before.length);
  if (buffer.toString('utf8', offset) === '\uFFFD') {
    return new FormatError(`${name} ends in the middle of a character`, 'Get the complete file.', position);
  }
  const byte = buffer.toString('hex', offset, offset + 1).toUpperCase();
  return new FormatError(
    `${name} is not UTF-8: the byte 0x${byte} suggests a legacy code page such as Windows-1252`,
    SAVE_AS_UTF8,
    position,
  );
}
