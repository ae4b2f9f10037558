import { isObject, type JsonObject, type JsonValue, objectsOf, stringOf } from '../../fhir/json-value.ts';
import { splitUnescaped, unescapeValue } from '../escapes.ts';
import { malformedValue } from '../search-error.ts';
import type { TokenValue, ValueTest } from '../search-value.ts';
import { foldText } from './texts.ts';

function codingValue({ system, code, display }: JsonObject): TokenValue {
  return { kind: 'token', system: stringOf(system), code: stringOf(code), text: stringOf(display) };
}

export function identifierValue({ system, value, type }: JsonObject): TokenValue {
  const { text, coding } = isObject(type) ? type : ({} as JsonObject);
  const types = objectsOf(coding).map(codingValue);
  return { kind: 'token', system: stringOf(system), code: stringOf(value), text: stringOf(text), types };
}

/** `impliedSystem` is that of a `code` element's required binding. */
export function tokenValues(type: string, value: JsonValue, impliedSystem?: string): TokenValue[] {
  if (!isObject(value)) return [{ kind: 'token', system: impliedSystem, code: String(value) }];
  switch (type) {
    case 'Coding':
      return [codingValue(value)];
    case 'CodeableConcept': {
      const text = stringOf(value.text);
      return [...objectsOf(value.coding).map(codingValue), ...(text ? [{ kind: 'token', text } as const] : [])];
    }
    case 'CodeableReference':
      return isObject(value.concept) ? tokenValues('CodeableConcept', value.concept) : [];
    case 'Identifier':
      return [identifierValue(value)];
    case 'ContactPoint':
      return [{ kind: 'token', code: stringOf(value.value) }];
    default:
      return [];
  }
}

/** `code`, `system|code`, `|code` (which has no system) or `system|` (search.html#token). */
export function tokenTest(text: string): ValueTest {
  const [first = '', code, ...rest] = splitUnescaped(text, '|').map(unescapeValue);
  if (rest.length > 0) throw malformedValue(text, 'code or system|code, with \\| for a bar inside either');
  if (code === undefined) return (value) => value.kind === 'token' && value.code === first;
  return (value) => value.kind === 'token' && (value.system ?? '') === first && (code === '' || value.code === code);
}

export function tokenTextTest(text: string, field: 'text' | 'code'): ValueTest {
  const folded = foldText(unescapeValue(text));
  return (value) => value.kind === 'token' && foldText(value[field] ?? '').startsWith(folded);
}

export function identifierOfTypeTest(text: string): ValueTest {
  const [system, code, identifier, ...rest] = splitUnescaped(text, '|').map(unescapeValue);
  if (!system || !code || !identifier || rest.length > 0) throw malformedValue(text, 'system|code|value');
  return (value) =>
    value.kind === 'token' &&
    value.code === identifier &&
    (value.types ?? []).some((type) => type.system === system && type.code === code);
}
