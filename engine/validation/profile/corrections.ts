import { CORE_STRUCTURE_BASE } from '../../guides/canonical.ts';
import type { Binding, ElementDefinition, ElementType, StructureDefinition } from '../../guides/conformance-types.ts';

// Published elements that would turn valid data away. Corrected invariants are in fhirpath/invariant-corrections.ts.

const VITALS_UNITS = 'http://hl7.org/fhir/ValueSet/ucum-vitals-common';

/** R4's vital signs profile limits every component to a few units, which its own examples break. R5 relaxed it. */
export function bindingOf({ path, binding }: ElementDefinition): Binding | undefined {
  const isVitalsUnits = path === 'Observation.component.value[x]' && binding?.valueSet?.startsWith(VITALS_UNITS);
  return binding && isVitalsUnits ? { ...binding, strength: 'extensible' } : binding;
}

/** An issue's column is defined as a string, but HL7's validator, and so most servers, write an integer. */
export function typesOf({ path, type = [] }: ElementDefinition, { url }: StructureDefinition): ElementType[] {
  const isColumn = path === 'Extension.value[x]' && url === `${CORE_STRUCTURE_BASE}operationoutcome-issue-col`;
  return isColumn ? [...type, { code: 'integer' }] : type.filter(({ code }) => typeof code === 'string');
}
