import { isNumber, isObject, type JsonObject, type JsonValue, stringOf } from '../../fhir/json-value.ts';
import { splitUnescaped, unescapeValue } from '../escapes.ts';
import { malformedValue } from '../search-error.ts';
import type { AmountValue, Interval, ValueTest } from '../search-value.ts';
import { compareIntervals, splitPrefix, widen } from './prefixes.ts';

const NUMBER = /^[+-]?\d+(?:\.(\d+))?(?:[eE]([+-]?\d+))?$/;
const CURRENCIES = 'urn:iso:std:iso:4217';

function numberOf(value: JsonValue | undefined): number | undefined {
  return isNumber(value) ? Number(value) : undefined;
}

function unitOf({ system, code, unit, currency }: JsonObject): Pick<AmountValue, 'system' | 'code' | 'unit'> {
  if (typeof currency === 'string') return { system: CURRENCIES, code: currency };
  return { system: stringOf(system), code: stringOf(code), unit: stringOf(unit) };
}

function rangeValues(range: JsonObject): AmountValue[] {
  const [low, high] = [range.low, range.high].map((end) => (isObject(end) ? end : undefined));
  const bounded = [low, high].find((end) => numberOf(end?.value) !== undefined);
  if (!bounded) return [];
  const interval = { low: numberOf(low?.value) ?? -Infinity, high: numberOf(high?.value) ?? Infinity };
  return [{ kind: 'amount', ...interval, ...unitOf(bounded) }];
}

export function amountValues(type: string, value: JsonValue): AmountValue[] {
  if (type === 'Range' && isObject(value)) return rangeValues(value);
  const quantity = isObject(value) ? value : { value: type === 'integer64' ? Number(value) : value };
  const amount = numberOf(quantity.value);
  if (amount === undefined) return [];
  const comparator = stringOf(quantity.comparator) ?? '';
  const low = comparator.startsWith('<') ? -Infinity : amount;
  const high = comparator.startsWith('>') ? Infinity : amount;
  return [{ kind: 'amount', low, high, ...unitOf(quantity) }];
}

/** Equality allows for the precision given: 100 is [99.5, 100.5). The other comparisons are exact (search.html#number). */
function intervalTest(text: string): (target: Interval) => boolean {
  const { prefix, rest } = splitPrefix(text);
  const match = NUMBER.exec(rest);
  if (!match) throw malformedValue(text, 'a number such as 5.4 or gt100');
  const exact = { low: Number(rest), high: Number(rest) };
  const half = 10 ** (Number(match[2] ?? 0) - (match[1]?.length ?? 0)) / 2;
  if (prefix === 'eq' || prefix === 'ne') {
    const [low = 0, high = 0] = [exact.low - half, exact.high + half].map((end) => Number(end.toPrecision(15)));
    return (target) => (low <= target.low && (target.high < high || target.high === exact.high)) === (prefix === 'eq');
  }
  const search = prefix === 'ap' ? widen(exact, Math.max(half, Math.abs(exact.low) / 10)) : exact;
  return (target) => compareIntervals(prefix, search, target);
}

export function numberTest(text: string): ValueTest {
  const isInRange = intervalTest(text);
  return (value) => value.kind === 'amount' && isInRange(value);
}

export function quantityTest(text: string): ValueTest {
  const parts = splitUnescaped(text, '|').map(unescapeValue);
  if (parts.length !== 1 && parts.length !== 3) throw malformedValue(text, 'number, or number|system|code');
  const [number = '', system, code] = parts;
  const isInRange = intervalTest(number);
  const hasUnit = (value: AmountValue): boolean =>
    system
      ? value.system === system && (!code || value.code === code)
      : !code || [value.code, value.unit].includes(code);
  return (value) => value.kind === 'amount' && isInRange(value) && hasUnit(value);
}
