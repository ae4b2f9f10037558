import { isObject, type JsonValue } from '../../fhir/json-value.ts';
import { malformedValue } from '../search-error.ts';
import type { PositionValue, ValueTest } from '../search-value.ts';

const EARTH_RADIUS_KM = 6371;
const DEFAULT_DISTANCE = '10';
const KILOMETRES_PER_UNIT = new Map([
  ['km', 1],
  ['m', 0.001],
  ['[mi_i]', 1.609344],
  ['[mi_us]', 1.609347],
]);

export function positionValues(value: JsonValue): PositionValue[] {
  if (!isObject(value)) return [];
  return [{ kind: 'position', latitude: Number(value.latitude), longitude: Number(value.longitude) }];
}

function kilometresBetween(from: PositionValue, to: PositionValue): number {
  const radians = (degrees: number): number => (degrees * Math.PI) / 180;
  const haversine = (degrees: number): number => Math.sin(radians(degrees) / 2) ** 2;
  const across = Math.cos(radians(from.latitude)) * Math.cos(radians(to.latitude));
  const angle = haversine(to.latitude - from.latitude) + across * haversine(to.longitude - from.longitude);
  return 2 * EARTH_RADIUS_KM * Math.asin(Math.sqrt(angle));
}

/** Location's `near` (location.html#positional). */
export function nearTest(text: string): ValueTest {
  const [latitude, longitude, distance, unit] = text.split('|');
  const centre: PositionValue = { kind: 'position', latitude: Number(latitude), longitude: Number(longitude) };
  const reach = Number(distance || DEFAULT_DISTANCE) * (KILOMETRES_PER_UNIT.get(unit || 'km') ?? Number.NaN);
  if (Number.isNaN(centre.latitude + centre.longitude + reach)) {
    throw malformedValue(text, 'latitude|longitude|distance|unit, with km, m, [mi_i] or [mi_us] as the unit');
  }
  return (value) => value.kind === 'position' && kilometresBetween(centre, value) <= reach;
}
