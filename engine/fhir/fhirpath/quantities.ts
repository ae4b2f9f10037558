import { type FhirNode, propertiesOf } from '../fhir-node.ts';
import { type Decimal, isNumber, stringOf } from '../json-value.ts';
import { convertUnit, UCUM_SYSTEM } from '../ucum.ts';
import { numberNode, systemNode } from './values.ts';

const CALENDAR_SYSTEM = 'http://hl7.org/fhirpath/CodeSystem/calendar-units';

/** FHIR reads these UCUM units as calendar units: https://hl7.org/fhir/R5/fhirpath.html#quantity */
const UCUM_CODES = new Map(
  Object.entries({
    year: 'a',
    month: 'mo',
    week: 'wk',
    day: 'd',
    hour: 'h',
    minute: 'min',
    second: 's',
    millisecond: 'ms',
  }),
);

export interface Quantity {
  amount: number | Decimal | undefined;
  /** The code or, failing that, the unit's text. A calendar unit is given as its UCUM code. */
  unit: string;
  system: string | undefined;
}

export function quantityNode(amount: string, unit: string, isCalendarUnit: boolean): FhirNode {
  const system = isCalendarUnit ? CALENDAR_SYSTEM : UCUM_SYSTEM;
  const code = isCalendarUnit ? unit.replace(/s$/, '') : unit;
  return systemNode('Quantity', { value: numberNode('Decimal', amount).value, unit, system, code });
}

export function quantityOf(node: FhirNode): Quantity {
  const { value, unit, code, system } = propertiesOf(node) ?? {};
  const amount = isNumber(value) ? value : undefined;
  const name = stringOf(code) ?? stringOf(unit) ?? '';
  if (system === CALENDAR_SYSTEM) return { amount, unit: UCUM_CODES.get(name) ?? name, system: UCUM_SYSTEM };
  return { amount, unit: name, system: stringOf(system) };
}

/** As a FHIRPath literal. With `preferCalendar`, a UCUM unit of time is written as a calendar unit. */
export function quantityText(node: FhirNode, preferCalendar = false): string | undefined {
  const { amount, unit } = quantityOf(node);
  if (amount === undefined) return undefined;
  const properties = propertiesOf(node);
  if (properties?.system === CALENDAR_SYSTEM) return `${amount} ${stringOf(properties.unit)}`;
  const calendarUnit = preferCalendar ? UCUM_CODES.entries().find(([, code]) => code === unit)?.[0] : undefined;
  return `${amount} ${calendarUnit ?? `'${unit || '1'}'`}`;
}

/** Undefined if either has no amount, or their units cannot be converted. */
export function compareQuantities(leftNode: FhirNode, rightNode: FhirNode): number | undefined {
  const left = quantityOf(leftNode);
  const right = quantityOf(rightNode);
  if (left.amount === undefined || right.amount === undefined) return undefined;
  const systemsClash = left.system !== undefined && right.system !== undefined && left.system !== right.system;
  if (left.unit === right.unit && !systemsClash) return Number(left.amount) - Number(right.amount);
  if (left.system !== UCUM_SYSTEM || right.system !== UCUM_SYSTEM) return undefined;
  const converted = convertUnit(Number(right.amount), right.unit, left.unit);
  return converted === undefined ? undefined : Number(left.amount) - converted;
}
