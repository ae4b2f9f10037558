import { Decimal, type JsonValue } from '../../fhir/json-value.ts';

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
