import { Decimal, type JsonValue } from '../../fhir/json-value.ts';

/** The most characters that FHIR allows in a string. */
export const STRING_LENGTH = 1024 * 1024;

// `String` and `Number` throw on data such as `{"toString": 1}`, which may stand wherever a scalar should.

function isScalar(value: JsonValue | undefined): boolean {
  return typeof value !== 'object' || value instanceof Decimal;
}

export function asText(value: JsonValue | undefined): string {
  return isScalar(value) ? String(value) : JSON.stringify(value);
}

export function asNumber(value: JsonValue | undefined): number {
  return isScalar(value) ? Number(value) : NaN;
}
