import { LIMITS } from '../base/limits.ts';
import { FormatError } from './format-error.ts';
import type { JsonValue } from './json-value.ts';
import { BYTES_PER_VALUE, refuseBeyondMemory } from './memory-guard.ts';
import type { FormatProblem } from './parsed-resource.ts';
import { StrictJsonReader } from './strict-json-reader.ts';
import { withoutByteOrderMark } from './text-positions.ts';

/** Strict JSON, with the spelling of decimals kept. Throws `FormatError`, also for a comment or a repeated key. */
export function parseJson(text: string): JsonValue {
  const { value, problems } = parseJsonLeniently(withoutByteOrderMark(text));
  const [first] = problems;
  if (first) throw new FormatError(first.message, 'Remove it.', { line: first.line, column: first.column });
  return value;
}

/** Reads on past comments, trailing commas and repeated keys, and lists them. */
export function parseJsonLeniently(text: string): { value: JsonValue; problems: FormatProblem[] } {
  refuseBeyondMemory('The JSON', [text], BYTES_PER_VALUE.toValidate);
  const value = parseNatively(text);
  if (value !== undefined) return { value, problems: [] };
  const reader = new StrictJsonReader(text);
  return { value: reader.read(), problems: reader.problems };
}

/** The result of `JSON.parse`, which is several times faster, wherever it is sure to have lost nothing. */
function parseNatively(text: string): JsonValue | undefined {
  const keysInText = countKeysInText(text);
  if (keysInText === undefined) return undefined;
  try {
    const value = JSON.parse(text) as JsonValue;
    return countKeys(value) === keysInText ? value : undefined;
  } catch {
    return undefined;
  }
}

/** Undefined if the text nests too deeply, or spells a number in a way that a JavaScript number would lose. */
function countKeysInText(text: string): number | undefined {
  let keys = 0;
  let depth = 0;
  for (let offset = 0; offset < text.length; offset++) {
    const code = text.charCodeAt(offset);
    if (code <= 0x20) continue;
    if (code === 0x22) offset = closingQuote(text, offset);
    else if (code === 0x3a) keys++;
    else if (code === 0x7d || code === 0x5d) depth--;
    else if (code === 0x7b || code === 0x5b) {
      if (++depth > LIMITS.nestingDepth) return undefined;
    } else if (code === 0x2d || (code >= 0x30 && code <= 0x39)) {
      const start = offset;
      while ('0123456789.eE+-'.includes(text[offset + 1] ?? ' ')) offset++;
      const spelling = text.slice(start, offset + 1);
      if (String(Number(spelling)) !== spelling) return undefined;
    }
  }
  return keys;
}

function closingQuote(text: string, opening: number): number {
  for (let quote = text.indexOf('"', opening + 1); quote !== -1; quote = text.indexOf('"', quote + 1)) {
    let backslashes = 0;
    while (text.charCodeAt(quote - backslashes - 1) === 0x5c) backslashes++;
    if (backslashes % 2 === 0) return quote;
  }
  return text.length;
}

function countKeys(value: unknown): number {
  if (typeof value !== 'object' || value === null) return 0;
  let keys = 0;
  if (Array.isArray(value)) for (const item of value) keys += countKeys(item);
  else for (const key in value) keys += 1 + countKeys((value as Record<string, unknown>)[key]);
  return keys;
}
