import { isObject, isResource, listOf } from '../../fhir/json-value.ts';
import type { JsonObject, JsonPrimitive, JsonValue, Resource } from '../../fhir/json-value.ts';
import type { StructureDefinition } from '../../guides/conformance-types.ts';
import type { Definitions } from '../../guides/guide.ts';
import { splitCanonical } from '../../guides/canonical.ts';
import { legacyOf } from './part.ts';
import type { Part } from './part.ts';
import type { Shape, Slot } from './slot.ts';

/** The JSON values of an object's property, each with its `_name` companion. */
export function* propertyValues(
  shape: Shape,
  json: JsonObject,
): Generator<{ slot: Slot; type: string; value: JsonValue | undefined; companion: JsonValue | undefined }> {
  for (const name of new Set(Object.keys(json).map((key) => key.replace(/^_/, '')))) {
    const { slot, type } = shape.property(name) ?? {};
    if (!slot || !type) continue;
    const [values, companions] = [listOf(json[name]), listOf(json[`_${name}`])];
    for (let index = 0; index < Math.max(values.length, companions.length); index++) {
      yield { slot, type, value: values[index] ?? undefined, companion: companions[index] };
    }
  }
}

export function containsPattern(value: JsonValue | undefined, pattern: JsonValue | undefined): boolean {
  if (Array.isArray(pattern)) return pattern.every((item) => listOf(value).some((own) => containsPattern(own, item)));
  if (!isObject(pattern)) return String(value) === String(pattern);
  return isObject(value) && Object.entries(pattern).every(([key, child]) => containsPattern(value[key], child));
}

/** True if the value has something that the slice states, false if it contradicts the slice, else undefined. */
function agrees(slot: Slot, type: string, value: JsonValue | undefined, depth: number): boolean | undefined {
  if (isResource(value)) {
    const claims = listOf(isObject(value.meta) ? value.meta.profile : undefined).map(String);
    const profiles = slot.types.flatMap((code) => slot.profilesOf(code)).map((url) => splitCanonical(url).url);
    return (
      claims.some((claim) => profiles.includes(splitCanonical(claim).url)) || slot.types.includes(value.resourceType)
    );
  }
  if (slot.isChoice && !slot.types.includes(type)) return false;
  const shape = slot.shape(type);
  const stated = shape.fixed === undefined ? shape.patterns : [shape.fixed];
  if (stated.length > 0) return stated.every((pattern) => containsPattern(value, pattern));
  if (!isObject(value) || depth === 0) return undefined;
  const byElement = Map.groupBy(propertyValues(shape, value), (child) => child.slot);
  const answers = [...byElement.values()].map((children) => {
    const each = children.map((child) => agrees(child.slot, child.type, child.value, depth - 1));
    return each.includes(true) || (each.includes(false) ? false : undefined);
  });
  return answers.includes(false) ? false : answers.includes(true) || undefined;
}

/** A quick guess at the slice that a value is in. Only the validator's verdict on the result counts. */
export function sliceFor(slot: Slot, type: string, value: JsonValue | undefined): Slot {
  const isByType = (slice: Slot): boolean => slice.isChoice && slice.types.length === 1;
  const found = slot.slices.find((slice) => agrees(slice, type, value, 3) ?? isByType(slice));
  return found ? sliceFor(found, type, value) : slot;
}

export function claimedProfile(resource: Resource, definitions: Definitions): StructureDefinition | undefined {
  return listOf(isObject(resource.meta) ? resource.meta.profile : undefined)
    .map((url) => (typeof url === 'string' ? definitions.structure(url) : undefined))
    .find((profile) => profile?.type === resource.resourceType);
}

/** Fills an empty part with JSON, exactly as it stands. */
export function adopt(empty: Part, json: JsonValue | undefined, definitions: Definitions): Part {
  if (!isObject(json)) return { ...empty, value: json as JsonPrimitive | undefined };
  const parts = [...propertyValues(empty.shape, json)].map(({ slot: element, type, value, companion }): Part => {
    const slot = sliceFor(element, type, value);
    const shape = isResource(value)
      ? slot.shape(value.resourceType, claimedProfile(value, definitions))
      : slot.shape(type);
    const part = adopt({ slot, shape, parts: [], inherited: legacyOf(empty) }, value, definitions);
    return isObject(companion) ? adopt(part, companion, definitions) : part;
  });
  return { ...empty, parts };
}
