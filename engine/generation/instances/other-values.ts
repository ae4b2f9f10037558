import type { JsonPrimitive } from '../../fhir/json-value.ts';
import type { Codes } from './codes.ts';
import { bindingsOf } from './part.ts';
import type { Part } from './part.ts';
import { orderedPair, plainPrimitive } from './plain-values.ts';

const MOMENTS = new Set(['date', 'dateTime', 'instant']);

export function isNumeric(type: string): boolean {
  return typeof plainPrimitive(type, '') === 'number';
}

/** Text as a JSON value of the type. */
export function typedValue(type: string, text: string): JsonPrimitive {
  if (type === 'boolean') return text === 'true';
  return isNumeric(type) && Number.isFinite(Number(text)) ? Number(text) : text;
}

/** A value of the type that is just above (1) or below (-1) this one. */
export function shifted(type: string, value: JsonPrimitive, direction: number): JsonPrimitive {
  const text = String(value);
  if (MOMENTS.has(type))
    return text
      .replace(/^\d{4}/, (year) => String(Number(year) + direction).padStart(4, '0'))
      .replace('-02-29', '-02-28');
  if (type === 'time') return direction > 0 ? '23:59:59' : '00:00:00';
  if (type === 'integer64' && /^-?\d+$/.test(text)) return String(BigInt(text) + BigInt(direction));
  if (isNumeric(type)) return Number(text) + direction;
  return direction > 0 ? `${text}1` : text.slice(0, -1);
}

/** Values of the part's type, other than its own, that are likely to be valid. */
export function* otherValues(part: Part, codes: Codes): Generator<JsonPrimitive> {
  const { type } = part.shape;
  const text = String(part.value);
  const bindings = bindingsOf(part);
  // The narrowest binding may allow one code alone, and then the next best is one that a wider binding allows.
  const members = [codes.options(bindings), ...bindings.map(({ valueSet }) => codes.membersOf(valueSet).values())];
  for (const source of members)
    yield* source
      .map(({ code }) => code)
      .filter((code) => code !== text)
      .take(40);
  if (type === 'boolean') yield part.value !== true;
  else if (part.value !== undefined && (orderedPair(type) || type === 'integer64')) yield shifted(type, part.value, 1);
  else if (type === 'base64Binary') yield 'T3RoZXIgZGF0YQ==';
  else if (type === 'uuid' || text.startsWith('urn:uuid:')) yield 'urn:uuid:${uuid:other}';
  else if (text.startsWith('urn:oid:')) yield `${text}.1`;
  else if (type === 'xhtml') yield text.replace('</div>', '.</div>');
  else yield `${text}-other`;
}
