import { isNumber, isObject, stringOf, type JsonObject, type JsonValue } from '../../fhir/json-value.ts';
import { convertUnit, UCUM_SYSTEM } from '../../fhir/ucum.ts';
import { compareText } from '../../guides/canonical.ts';
import { asNumber } from '../instance/scalars.ts';

const DATE = /^\d{4}(?:-|$)/;
const TIME = /^\d\d:\d\d:/;

/** Orders two numbers, dates, times or quantities: negative if the first is less. Undefined if they have no order. */
export function compareValues(left: JsonValue | undefined, right: JsonValue | undefined): number | undefined {
  if (isObject(left)) return isObject(right) ? compareQuantities(left, right) : undefined;
  if (isNumber(left) && isNumber(right)) return asNumber(left) - asNumber(right);
  if (typeof left !== 'string' || typeof right !== 'string') return undefined;
  if (TIME.test(left) && TIME.test(right)) return compareDates(`2000-01-01T${left}Z`, `2000-01-01T${right}Z`);
  return DATE.test(left) && DATE.test(right) ? compareDates(left, right) : undefined;
}

/** At the coarser of the two precisions, so that a value which may be within a limit passes. */
function compareDates(left: string, right: string): number {
  if (left.includes('T') && right.includes('T')) return Date.parse(left) - Date.parse(right);
  const length = Math.min(left.length, right.length, 'YYYY-MM-DD'.length);
  return compareText(left.slice(0, length), right.slice(0, length));
}

function compareQuantities(left: JsonObject, right: JsonObject): number | undefined {
  if (left.value === undefined || right.value === undefined) return undefined;
  const [from, to] = [stringOf(left.code ?? left.unit), stringOf(right.code ?? right.unit)];
  if (to === undefined || (left.system === right.system && from === to))
    return asNumber(left.value) - asNumber(right.value);
  const areUcum = left.system === UCUM_SYSTEM && right.system === UCUM_SYSTEM;
  const converted = areUcum && from !== undefined ? convertUnit(asNumber(left.value), from, to) : undefined;
  return converted === undefined ? undefined : converted - asNumber(right.value);
}
