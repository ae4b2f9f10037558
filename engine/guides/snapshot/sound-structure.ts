import { LIMITS } from '../../base/limits.ts';
import {
  Decimal,
  isObject,
  listOf,
  objectsOf,
  stringOf,
  type JsonObject,
  type JsonValue,
  type Resource,
} from '../../fhir/json-value.ts';
import type { ElementDefinition, StructureDefinition } from '../conformance-types.ts';

type Test = (value: JsonValue | undefined) => boolean;

const isText: Test = (value) => typeof value === 'string';
const isCount: Test = (value) => Number.isInteger(value) && (value as number) >= 0;
const optional =
  (test: Test): Test =>
  (value) =>
    value === undefined || test(value);
const list =
  (test: Test): Test =>
  (value) =>
    Array.isArray(value) && value.every(test);
const shaped =
  (shape: Record<string, Test>): Test =>
  (value) =>
    isObject(value) && Object.entries(shape).every(([key, test]) => test(value[key]));

const ELEMENT_SHAPE: Record<string, Test> = {
  id: isText,
  sliceName: isText,
  short: isText,
  contentReference: isText,
  min: isCount,
  max: (value) => typeof value === 'string' && /^(\*|\d+)$/.test(value),
  maxLength: isCount,
  base: shaped({ path: isText }),
  type: list(shaped({ code: isText, profile: optional(list(isText)), targetProfile: optional(list(isText)) })),
  slicing: shaped({ discriminator: optional(list(shaped({ type: isText, path: isText }))) }),
  constraint: list(shaped({ key: isText, expression: optional(isText) })),
  binding: shaped({ valueSet: optional(isText) }),
  example: list(isObject),
};

const STRUCTURE_SHAPE: Record<string, Test> = {
  version: isText,
  name: isText,
  title: isText,
  type: isText,
  baseDefinition: isText,
  context: list(shaped({ type: isText, expression: isText })),
  contextInvariant: list(isText),
};

/**
 * A StructureDefinition as read, less whatever lacks the shape that the engine's types promise. Its snapshot may be
 * empty. The resource itself is left as it is, for `check` to judge.
 */
export function soundStructure(resource: Resource, reportGap: (message: string) => void): StructureDefinition {
  const structure = withShape(resource, STRUCTURE_SHAPE, 'the definition', reportGap);
  const elementsOf = (view: JsonValue | undefined): ElementDefinition[] =>
    listOf(objectsOf(view)[0]?.element).flatMap((element) => soundElement(element, reportGap));
  const differential = elementsOf(resource.differential);
  const snapshot = elementsOf(resource.snapshot);
  return {
    ...structure,
    name: structure.name ?? stringOf(resource.id) ?? resource.url,
    type: structure.type ?? (snapshot[0] ?? differential[0])?.path.split('.')[0] ?? '',
    differential: resource.differential === undefined ? undefined : { element: differential },
    snapshot: { element: snapshot },
  } as StructureDefinition;
}

function soundElement(element: JsonValue, reportGap: (message: string) => void): ElementDefinition[] {
  if (!isObject(element) || typeof element.path !== 'string') {
    reportGap('An element has no path, so its constraints go unchecked.');
    return [];
  }
  if (element.path.split('.').length > LIMITS.nestingDepth) {
    reportGap(`An element lies more than ${LIMITS.nestingDepth} levels deep, so its constraints go unchecked.`);
    return [];
  }
  const sound = withShape(withPlainBounds(element), ELEMENT_SHAPE, stringOf(element.id) ?? element.path, reportGap);
  return [(sound.id === undefined ? { ...sound, id: '' } : sound) as ElementDefinition];
}

/** `"min": "1"`, `"min": 1.0` and `"max": 1` break the format, but leave no doubt of what is meant. */
function withPlainBounds(element: JsonObject): JsonObject {
  const { min, max } = element;
  const isSpeltOut = (typeof min === 'string' || min instanceof Decimal) && /^\d+(\.0+)?$/.test(String(min));
  if (isSpeltOut) return withPlainBounds({ ...element, min: Number(min) });
  return typeof max === 'number' ? { ...element, max: String(max) } : element;
}

function withShape(
  object: JsonObject,
  shape: Record<string, Test>,
  name: string,
  reportGap: (message: string) => void,
): JsonObject {
  let sound = object;
  for (const key in shape) {
    if (object[key] === undefined || shape[key]?.(object[key])) continue;
    reportGap(`The "${key}" of ${name} is malformed, so it goes unchecked.`);
    sound = { ...sound };
    delete sound[key];
  }
  return sound;
}
