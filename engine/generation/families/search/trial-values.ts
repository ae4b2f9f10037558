import type { FhirNode } from '../../../fhir/fhir-node.ts';
import { isObject, type JsonObject, type JsonValue, objectsOf } from '../../../fhir/json-value.ts';
import { EXAMPLE_BASE } from '../../instances/plain-values.ts';

/** Values to set, by path. */
export type Edit = Record<string, JsonValue | undefined>;

/** The seed that searches must find, or one that they must miss. */
export type Role = 'anchor' | 'miss';

export type Coding = { system?: string; code: string };

/** Ends each seeded text, so that accents, `:exact` and `:contains` can be tried on it. */
export const TEXT_ENDING = 'Müller';

/** Years apart, and at an hour that falls on the same day in every time zone from -11:00 to +12:00. */
const DAYS: Record<Role, string[]> = { anchor: ['2021-06-15'], miss: ['2019-03-10', '2023-09-20'] };
const AMOUNTS: Record<Role, number[]> = { anchor: [72.5, 2], miss: [85.25, 3, 1] };

function timeOn(day: string, type: string): JsonValue {
  const [start, end] = [`${day}T11:00:00Z`, `${day}T11:30:00Z`];
  if (type === 'Period') return { start, end };
  if (type === 'Timing') return { event: [start] };
  return type === 'date' ? day : start;
}

function coded(type: string, { system, code }: Coding): JsonValue {
  if (type === 'code') return code;
  const coding: JsonObject = system === undefined ? { code } : { system, code };
  return type === 'Coding' ? coding : { coding: [coding] };
}

/** Each element has a word of its own, so that a search on the wrong element finds nothing. */
function textFor(path: string, role: Role): string {
  const word = role === 'miss' ? 'other' : path.slice(path.lastIndexOf('.') + 1).slice(0, 6);
  return `${word.charAt(0).toUpperCase()}${word.slice(1)}\${run}${TEXT_ENDING}`;
}

function codeEdits(path: string, { type, value }: FhirNode, role: Role, codes: Coding[]): Edit[] {
  const [coding] = type === 'CodeableConcept' && isObject(value) ? objectsOf(value.coding) : objectsOf(value);
  const madeUp = { system: type === 'code' ? undefined : `${EXAMPLE_BASE}/codes`, code: role };
  const others = codes.filter(({ code }) => code !== (coding?.code ?? value)).slice(0, 4);
  return [...(role === 'anchor' ? [{}] : []), ...[...others, madeUp].map((code) => ({ [path]: coded(type, code) }))];
}

function identifierEdits(path: string, { value }: FhirNode, role: Role): Edit[] {
  const unique = { [`${path}.value`]: '${unique}' };
  const { system, value: text } = isObject(value) ? value : ({} as JsonObject);
  // A made-up value already differs from one fixture to the next.
  const kept = String(text).includes('${') ? [{}] : [];
  const withSystem = system === undefined ? [{ ...unique, [`${path}.system`]: `${EXAMPLE_BASE}/identifiers` }] : [];
  const varied =
    role === 'miss' ? [{ [`${path}.value`]: String(text).replace(/.$/, (last) => (last === '1' ? '2' : '1')) }] : [];
  return [...withSystem, ...kept, unique, ...varied];
}

/** Ways to give the element a value that tells the seed from others, best first. The validator has the last word. */
export function trialEdits(path: string, node: FhirNode, role: Role, codes: () => Coding[]): Edit[] {
  const { type, value } = node;
  const setting = (values: JsonValue[], at = path): Edit[] => values.map((each) => ({ [at]: each }));
  switch (type) {
    case 'code':
    case 'Coding':
    case 'CodeableConcept':
      return codeEdits(path, node, role, codes());
    case 'Identifier':
      return identifierEdits(path, node, role);
    case 'boolean':
      return setting([role === 'anchor' || value !== true]);
    case 'date':
    case 'dateTime':
    case 'instant':
    case 'Period':
    case 'Timing':
      return setting(DAYS[role].map((day) => timeOn(day, type)));
    case 'string':
    case 'markdown':
      return setting([textFor(path, role), role === 'anchor' ? '${digits:5}' : '${digits:5:other}']);
    case 'HumanName':
      return ['family', 'given'].map((part) => ({ [`${path}.${part}`]: textFor(part, role) }));
    case 'Address':
      return ['city', 'line'].map((part) => ({ [`${path}.${part}`]: textFor(part, role) }));
    case 'ContactPoint':
      return setting(
        [isObject(value) && value.system === 'email' ? '${unique}@example.org' : '${digits:10}'],
        `${path}.value`,
      );
    case 'uri':
    case 'url':
    case 'canonical':
      return setting([`${EXAMPLE_BASE}/${role}/\${unique}`]);
    default: {
      if (!isObject(value)) return typeof value === 'number' ? setting(AMOUNTS[role]) : [];
      return setting(AMOUNTS[role], `${path}.${'latitude' in value ? 'latitude' : 'value'}`);
    }
  }
}
