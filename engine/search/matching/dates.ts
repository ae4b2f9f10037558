import { isObject, type JsonObject, type JsonValue, listOf } from '../../fhir/json-value.ts';
import { malformedValue } from '../search-error.ts';
import type { DateValue, Interval, ValueTest } from '../search-value.ts';
import { compareIntervals, splitPrefix, widen } from './prefixes.ts';

const DATE_TIME = /^(\d{4})(?:-(\d\d)(?:-(\d\d)(?:T(\d\d):(\d\d)(?::(\d\d)(?:\.(\d+))?)?(Z|[+-]\d\d:\d\d)?)?)?)?$/;

/** All the time that a date covers at its precision. One with no zone is read as UTC. */
export function dateInterval(text: JsonValue | undefined): Interval | undefined {
  const match = typeof text === 'string' ? DATE_TIME.exec(text) : null;
  if (!match) return undefined;
  const [, year, month, day, hour, minute, second, fraction, zone = 'Z'] = match;
  const date = `${year}-${month ?? '01'}-${day ?? '01'}`;
  const midnight = new Date(`${date}T00:00:00Z`);
  // Date rolls 30 February over into March.
  if (midnight.getUTCDate() !== Number(day ?? 1)) return undefined;
  const time = `${hour ?? '00'}:${minute ?? '00'}:${second === '60' ? '59' : (second ?? '00')}.${fraction ?? '0'}`;
  const low = Date.parse(`${date}T${time}${zone}`);
  if (Number.isNaN(low)) return undefined;
  if (fraction) return { low, high: low + 10 ** Math.max(0, 3 - fraction.length) - 1 };
  if (hour) return { low, high: low + (second ? 999 : 59_999) };
  if (day) return { low, high: low + 86_399_999 };
  return { low, high: midnight.setUTCMonth(midnight.getUTCMonth() + (month ? 1 : 12)) - 1 };
}

function periodInterval(period: JsonValue | undefined): Interval | undefined {
  if (!isObject(period)) return undefined;
  const [start, end] = [dateInterval(period.start), dateInterval(period.end)];
  return start || end ? { low: start?.low ?? -Infinity, high: end?.high ?? Infinity } : undefined;
}

/** Only the outer limits of a schedule count (search.html#date). */
function timingInterval({ event, repeat }: JsonObject): Interval | undefined {
  const parts = [
    ...listOf(event).map(dateInterval),
    periodInterval(isObject(repeat) ? repeat.boundsPeriod : undefined),
  ];
  const known = parts.filter((part) => part !== undefined);
  if (known.length === 0) return undefined;
  return known.reduce((all, part) => ({ low: Math.min(all.low, part.low), high: Math.max(all.high, part.high) }));
}

export function dateValues(type: string, value: JsonValue): DateValue[] {
  if (type === 'string') return [];
  const interval = isObject(value) ? (periodInterval(value) ?? timingInterval(value)) : dateInterval(value);
  return interval ? [{ kind: 'date', ...interval }] : [];
}

export function dateTest(text: string): ValueTest {
  const { prefix, rest } = splitPrefix(text);
  // The plus of a time zone arrives as a space when a client forgets to encode it.
  const given = dateInterval(rest.replace(' ', '+'));
  if (!given) throw malformedValue(text, 'a date such as 2024-05-17 or ge2024-05-17T10:00:00Z');
  const search = prefix === 'ap' ? widen(given, Math.abs(Date.now() - given.low) / 10) : given;
  return (value) => value.kind === 'date' && compareIntervals(prefix, search, value);
}
