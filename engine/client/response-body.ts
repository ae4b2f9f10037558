import { promisify } from 'node:util';
import { brotliDecompress, gunzip, inflate, inflateRaw } from 'node:zlib';
import { describeBytes, LIMITS } from '../base/limits.ts';
import { codeOf, messageOf } from '../base/workbench-error.ts';
import { RequestError } from './request-error.ts';

export const ACCEPTED_ENCODINGS = 'gzip, deflate, br';

function tooLarge(): RequestError {
  return new RequestError(
    'too-large',
    `The answer is larger than the limit of ${describeBytes(LIMITS.responseBytes)}.`,
    'Ask the server for less, for instance with _count.',
  );
}

async function collect(chunks: AsyncIterable<Buffer>): Promise<Buffer> {
  const parts: Buffer[] = [];
  let size = 0;
  for await (const chunk of chunks) {
    size += chunk.length;
    if (size > LIMITS.responseBytes) throw tooLarge();
    parts.push(chunk);
  }
  return Buffer.concat(parts, size);
}

function decompressorFor(encoding: string, bytes: Buffer): typeof gunzip | undefined {
  if (encoding === 'gzip' || encoding === 'x-gzip') return gunzip;
  if (encoding === 'br') return brotliDecompress;
  // Some servers leave out the zlib wrapper that "deflate" calls for.
  if (encoding === 'deflate') return ((bytes[0] ?? 0) & 0x0f) === 8 ? inflate : inflateRaw;
  return undefined;
}

async function decompress(bytes: Buffer, encoding: string): Promise<Buffer> {
  // What is left is `identity`, or a mistake such as `Content-Encoding: UTF-8`.
  const decompressor = decompressorFor(encoding, bytes);
  if (!decompressor) return bytes;
  try {
    return await promisify(decompressor)(bytes, { maxOutputLength: LIMITS.responseBytes });
  } catch (error) {
    if (codeOf(error) === 'ERR_BUFFER_TOO_LARGE') throw tooLarge();
    throw new RequestError(
      'unreadable',
      `The answer says it is ${encoding}-compressed but does not decompress (${messageOf(error)}).`,
      'Check the compression settings of the server and of any gateway before it.',
    );
  }
}

function charsetOf(bytes: Buffer, contentType: string): string {
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return 'utf-16le';
  if (bytes[0] === 0xfe && bytes[1] === 0xff) return 'utf-16be';
  if (bytes[0] === 0xef && bytes[1] === 0xbb) return 'utf-8';
  const declared =
    /;\s*charset\s*=\s*"?([\w.:-]+)/i.exec(contentType) ??
    /^<\?xml[^>]*encoding=["'](?!utf-16)([\w.:-]+)/i.exec(bytes.toString('latin1', 0, 100));
  return declared?.[1] ?? 'utf-8';
}

function decode(bytes: Buffer, contentType: string): string {
  try {
    return new TextDecoder(charsetOf(bytes, contentType)).decode(bytes);
  } catch {
    // An unknown charset name: FHIR itself demands UTF-8.
    return new TextDecoder().decode(bytes);
  }
}

export async function readBody(chunks: AsyncIterable<Buffer>, headers: Record<string, string>): Promise<string> {
  let bytes = await collect(chunks);
  if (bytes.length === 0) return '';
  for (const encoding of (headers['content-encoding'] ?? '').toLowerCase().split(',').reverse()) {
    bytes = await decompress(bytes, encoding.trim());
  }
  return decode(bytes, headers['content-type'] ?? '');
}
