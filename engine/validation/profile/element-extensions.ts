import { listOf, objectsOf, type JsonObject, type JsonValue } from '../../fhir/json-value.ts';
import { CORE_STRUCTURE_BASE } from '../../guides/canonical.ts';

const FROM_R5 = 'http://hl7.org/fhir/5.0/StructureDefinition/extension-ElementDefinition.';

/** The value of an extension, a parameter or the like, whatever its type. */
export function choiceValue(holder: JsonObject, name = 'value'): JsonValue | undefined {
  const key = Object.keys(holder).find((each) => each.startsWith(name) && /^[A-Z]/.test(each.slice(name.length)));
  return key === undefined ? undefined : holder[key];
}

export function extensionsAt(holder: JsonObject | undefined, url: string): JsonObject[] {
  return holder?.extension === undefined
    ? []
    : objectsOf(holder.extension).filter((extension) => extension.url === url);
}

export function valuesAt(holder: JsonObject | undefined, url: string): JsonValue[] {
  return extensionsAt(holder, url).flatMap((extension) => listOf(choiceValue(extension)));
}

/** The values of one of HL7's own extensions. */
export function extensionValues(holder: JsonObject | undefined, name: string): JsonValue[] {
  return holder?.extension === undefined ? [] : valuesAt(holder, CORE_STRUCTURE_BASE + name);
}

/** A property that R5 added to ElementDefinition, which earlier releases carry as an extension. */
export function laterProperty(element: JsonObject, name: string): JsonValue[] {
  return [...listOf(element[name]), ...valuesAt(element, FROM_R5 + name)];
}
