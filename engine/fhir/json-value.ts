declare global {
  interface JSON {
    rawJSON(text: string): unknown;
  }
}

/** A number whose spelling a JavaScript number would lose, such as `1.50`. `JSON.stringify` writes it back as it was. */
export class Decimal {
  readonly text: string;

  constructor(text: string) {
    this.text = text;
  }

  valueOf(): number {
    return Number(this.text);
  }

  toString(): string {
    return this.text;
  }

  toJSON(): unknown {
    return JSON.rawJSON(this.text);
  }
}

export type JsonPrimitive = string | number | boolean | null | Decimal;
export type JsonValue = JsonPrimitive | JsonValue[] | JsonObject;
export interface JsonObject {
  [key: string]: JsonValue | undefined;
}
export type Resource = JsonObject & { resourceType: string; id?: string };

/** A plain number where that keeps the spelling, so most data carries no wrappers. */
export function numberFrom(text: string): number | Decimal {
  const value = Number(text);
  return String(value) === text ? value : new Decimal(text);
}

export function isNumber(value: unknown): value is number | Decimal {
  return typeof value === 'number' || value instanceof Decimal;
}

export function isObject(value: unknown): value is JsonObject {
  return typeof value === 'object' && value !== null && !Array.isArray(value) && !(value instanceof Decimal);
}

export function isResource(value: unknown): value is Resource {
  return isObject(value) && typeof value.resourceType === 'string';
}

/** An element's values, whether it repeats or not. */
export function listOf(value: JsonValue | undefined): JsonValue[] {
  if (value === undefined) return [];
  return Array.isArray(value) ? value : [value];
}

export function objectsOf(value: JsonValue | undefined): JsonObject[] {
  return listOf(value).filter(isObject);
}

export function stringOf(value: JsonValue | undefined): string | undefined {
  return typeof value === 'string' ? value : undefined;
}

/** Use this rather than `structuredClone`, which would strip `Decimal` of its class. */
export function cloneJson<Value extends JsonValue | undefined>(value: Value): Value {
  if (Array.isArray(value)) return value.map(cloneJson) as Value;
  if (!isObject(value)) return value;
  return Object.fromEntries(Object.entries(value).map(([key, child]) => [key, cloneJson(child)])) as Value;
}

/** Plain assignment would treat the key `__proto__` as an instruction. */
export function setProperty(object: JsonObject, key: string, value: JsonValue): void {
  if (key !== '__proto__') object[key] = value;
  else Object.defineProperty(object, key, { value, enumerable: true, writable: true, configurable: true });
}
