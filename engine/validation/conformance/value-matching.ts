import { Decimal, isObject, type JsonValue } from '../../fhir/json-value.ts';
import { asNumber } from '../instance/scalars.ts';

function isSamePrimitive(actual: JsonValue | undefined, expected: JsonValue | undefined): boolean {
  const hasDecimal = actual instanceof Decimal || expected instanceof Decimal;
  return hasDecimal ? asNumber(actual) === asNumber(expected) : actual === expected;
}

/** Nothing more and nothing less, in the same order. */
export function equalsFixed(actual: JsonValue | undefined, fixed: JsonValue | undefined): boolean {
  if (Array.isArray(fixed)) {
    return (
      Array.isArray(actual) &&
      actual.length === fixed.length &&
      fixed.every((each, index) => equalsFixed(actual[index], each))
    );
  }
  if (!isObject(fixed)) return isSamePrimitive(actual, fixed);
  if (!isObject(actual)) return false;
  const keys = new Set([...Object.keys(fixed), ...Object.keys(actual)]);
  // An element's id is its address, not part of its value.
  return [...keys].every((key) => (key === 'id' && fixed.id === undefined) || equalsFixed(actual[key], fixed[key]));
}

/** All that the pattern has; each value of one of its lists may be anywhere in the actual list. */
export function matchesPattern(actual: JsonValue | undefined, pattern: JsonValue | undefined): boolean {
  if (Array.isArray(pattern)) {
    return (
      Array.isArray(actual) &&
      pattern.every((each) => each === null || actual.some((value) => matchesPattern(value, each)))
    );
  }
  if (!isObject(pattern)) return isSamePrimitive(actual, pattern);
  return isObject(actual) && Object.keys(pattern).every((key) => matchesPattern(actual[key], pattern[key]));
}
