import { CORE_STRUCTURE_BASE } from '../../guides/canonical.ts';
import type { Item } from '../instance/item.ts';

/** The LOINC codes that make an Observation a vital sign: https://hl7.org/fhir/R4/observation-vitalsigns.html */
const PROFILE_CODES = {
  vitalspanel: ['85353-1'],
  resprate: ['9279-1', '76170-0', '76171-8', '76172-6'],
  heartrate: ['8867-4', '8889-8', '8893-0'],
  oxygensat: ['2708-6', '59408-5'],
  bodytemp: ['8310-5', '8331-1', '8332-9', '8333-7', '8328-7'],
  bodyheight: ['8302-2', '8306-3', '8308-9'],
  headcircum: ['9843-4', '8287-5'],
  bodyweight: ['29463-7', '3141-9'],
  bmi: ['39156-5'],
  bp: ['85354-9', '55284-4', '35094-2', '8459-0', '76534-7'],
};
const PROFILE_BY_CODE = new Map(
  Object.entries(PROFILE_CODES).flatMap(([name, codes]) => codes.map((code) => [code, name])),
);

/** The core profile that a vital sign must conform to, whether or not it claims so. */
export function impliedProfile(resource: Item): string | undefined {
  if (resource.type !== 'Observation') return undefined;
  for (const coding of resource.all('code', 'coding')) {
    const name =
      coding.textOf('system') === 'http://loinc.org' ? PROFILE_BY_CODE.get(coding.textOf('code') ?? '') : undefined;
    if (name !== undefined) return CORE_STRUCTURE_BASE + name;
  }
  return undefined;
}
