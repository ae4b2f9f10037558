import { objectsOf, stringOf } from '../fhir/json-value.ts';
import { CORE_STRUCTURE_BASE } from './canonical.ts';
import type { ElementDefinition, ElementType } from './conformance-types.ts';

const SYSTEM_TYPE_BASE = 'http://hl7.org/fhirpath/System.';

/** The FHIR type of an element, also where the definition gives a FHIRPath system type (`id`, `Extension.url`). */
export function typeCodeOf(element: ElementDefinition, type: ElementType): string {
  if (!type.code.startsWith(SYSTEM_TYPE_BASE)) return type.code;
  // The releases label these two inconsistently; the specification's text is the same in all.
  if (element.base?.path === 'Resource.id') return 'id';
  if (element.base?.path === 'Element.id') return 'string';
  const label = objectsOf(type.extension).find(
    ({ url }) => url === `${CORE_STRUCTURE_BASE}structuredefinition-fhir-type`,
  );
  return stringOf(label?.valueUrl ?? label?.valueUri) ?? 'string';
}

/** `value` and `string` give `valueString`. */
export function choiceName(baseName: string, typeCode: string): string {
  return baseName + typeCode.charAt(0).toUpperCase() + typeCode.slice(1);
}
