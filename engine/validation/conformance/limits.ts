import { isObject, stringOf, type JsonObject, type JsonValue } from '../../fhir/json-value.ts';
import { convertUnit, isUcumUnit, UCUM_SYSTEM } from '../../fhir/ucum.ts';
import type { Item } from '../instance/item.ts';
import { asNumber } from '../instance/scalars.ts';
import type { ProfileNode, TypedValue } from '../profile/profile-node.ts';
import { quote, type Report } from '../report.ts';
import { compareValues } from './ordering.ts';

const DATE_TYPES = new Set(['date', 'dateTime', 'instant']);

export function checkLimit(
  item: Item,
  { value: stated }: TypedValue,
  kind: 'min-value' | 'max-value',
  node: ProfileNode,
  report: Report,
): void {
  if (item.value === undefined) return;
  const side = kind === 'min-value' ? -1 : 1;
  const limit = DATE_TYPES.has(item.type) && isObject(stated) ? dateFromNow(stated, side) : stated;
  const comparison =
    item.type === 'integer64' ? asNumber(item.value) - asNumber(limit) : compareValues(item.value, limit);
  if (comparison === undefined && isUcumQuantity(item.value) && isUcumQuantity(limit)) {
    report.error(
      item,
      'value',
      `Expected a unit that converts to that of the limit ${quote(limit)}, got ${quote(item.value)}.`,
      node.rule(kind),
    );
  } else if (comparison === undefined) {
    // The limit of a choice concerns one of its types only.
    if (node.types.length > 1 && !(item.child('value') && isObject(limit))) return;
    report.unchecked(item, `${quote(item.value)} cannot be compared with the limit ${quote(stated)}.`, node.rule(kind));
  } else if (Math.sign(comparison) === side) {
    const message = `Expected ${side < 0 ? 'at least' : 'at most'} ${quote(limit)}, got ${quote(item.value)}.`;
    report.error(item, 'value', message, node.rule(kind));
  }
}

function isUcumQuantity(value: JsonValue | undefined): boolean {
  return (
    isObject(value) &&
    value.value !== undefined &&
    value.system === UCUM_SYSTEM &&
    isUcumUnit(stringOf(value.code) ?? '')
  );
}

/** A duration as the limit of a date counts from the present. */
function dateFromNow({ value, code }: JsonObject, side: number): string | undefined {
  const date = new Date(Date.now() + side * (convertUnit(asNumber(value), stringOf(code) ?? '', 'ms') ?? NaN));
  return Number.isNaN(date.getTime()) ? undefined : date.toISOString();
}
