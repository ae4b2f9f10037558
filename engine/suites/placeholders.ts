import { isObject, type JsonValue } from '../fhir/json-value.ts';

/**
 * `${name}`, `${name.field}` or `${name:argument}`.
 *
 * - `${patient}` is `Patient/123` once the fixture or step of that name has been created. Its fields are `id`,
 *   `versionId`, `lastUpdated`, `etag` and `url`, and the made-up values it was sent with, such as `${patient.unique}`.
 * - `${run}` is twelve letters and digits, the same throughout a run.
 * - `${unique}`, `${uuid}`, `${digits:9}`, `${letters:6}` (upper case) and `${hex:12}` differ for each test, each
 *   shared fixture and each twin. A label gives further values: `${uuid:header}`, `${digits:9:b}`.
 * - `${base}`, `${now}`, `${today}`, `${input.name}`, and `${$}` for a plain dollar sign.
 */
const PLACEHOLDER = /\$\{([^{}]*)\}/g;

export const MADE_UP_NAMES: ReadonlySet<string> = new Set(['unique', 'uuid', 'digits', 'letters', 'hex']);
export const BUILT_IN_NAMES: ReadonlySet<string> = new Set([...MADE_UP_NAMES, 'run', 'base', 'now', 'today', 'input']);

export interface Placeholder {
  /** All between the braces. */
  text: string;
  name: string;
  /** What follows the name and a dot. */
  field?: string;
}

function placeholderOf(text: string): Placeholder {
  const [name = ''] = text.split(/[.:]/, 1);
  return text[name.length] === '.' ? { text, name, field: text.slice(name.length + 1) } : { text, name };
}

function mapStrings<Value>(value: Value, change: (text: string) => string): Value {
  if (typeof value === 'string') return change(value) as Value;
  if (Array.isArray(value)) return value.map((item: unknown) => mapStrings(item, change)) as Value;
  if (!isObject(value)) return value;
  return Object.fromEntries(Object.entries(value).map(([key, child]) => [key, mapStrings(child, change)])) as Value;
}

/** A copy in which nothing reads as a placeholder. All text taken from a guide goes through this. */
export function asLiteral<Value extends JsonValue>(value: Value): Value {
  return mapStrings(value, (text) => text.replaceAll('${', () => '${$}{'));
}

/** A copy with each placeholder replaced. What `valueOf` returns is not looked at again. */
export function fillPlaceholders<Value>(value: Value, valueOf: (placeholder: Placeholder) => string): Value {
  return mapStrings(value, (text) =>
    text.includes('${')
      ? text.replace(PLACEHOLDER, (_, inner: string) => (inner === '$' ? '$' : valueOf(placeholderOf(inner))))
      : text,
  );
}

export function renamePlaceholders<Value>(value: Value, rename: (placeholder: Placeholder) => string): Value {
  return mapStrings(value, (text) =>
    text.replace(PLACEHOLDER, (_, inner: string) => `\${${rename(placeholderOf(inner))}}`),
  );
}

export function placeholdersIn(value: unknown, found: Placeholder[] = []): Placeholder[] {
  if (typeof value === 'string') {
    if (!value.includes('${')) return found;
    for (const [, inner = ''] of value.matchAll(PLACEHOLDER)) if (inner !== '$') found.push(placeholderOf(inner));
  } else if (Array.isArray(value) || isObject(value)) {
    for (const child of Object.values(value)) placeholdersIn(child, found);
  }
  return found;
}
