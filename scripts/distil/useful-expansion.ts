import { objectsOf, stringOf, type JsonObject, type Resource } from '../../engine/fhir/json-value.ts';

/** HL7 cut each published expansion off at about this many codes. */
const CUT_OFF = 999;

/** Code lists that are small and all but fixed. A dated expansion of SNOMED CT or LOINC would refuse newer codes. */
const STABLE_SYSTEM = /^(urn:iso:|http:\/\/unstats\.un\.org\/)/;

/** The published expansion, where it is whole and lists codes that the value set itself does not. */
export function usefulExpansion(expanded: Resource): JsonObject | undefined {
  const open = objectsOf(expanded.compose)
    .flatMap((compose) => objectsOf(compose.include))
    .filter((include) => include.concept === undefined);
  if (open.length === 0 || !open.every(({ system }) => STABLE_SYSTEM.test(stringOf(system) ?? ''))) return undefined;

  const [expansion] = objectsOf(expanded.expansion);
  const contains = objectsOf(expansion?.contains);
  if (contains.length === 0 || contains.length >= CUT_OFF || expansion?.extension !== undefined) return undefined;
  return {
    timestamp: expansion?.timestamp,
    total: contains.length,
    contains: contains.map(({ system, code, display }) => ({ system, code, display })),
  };
}
