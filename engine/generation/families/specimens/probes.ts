import { Decimal, isObject, listOf, type JsonValue } from '../../../fhir/json-value.ts';
import type { ModelElement, TypeModel } from '../../../fhir/type-model.ts';
import type { GenerationContext, Instance } from '../../context.ts';
import { EXAMPLE_BASE } from '../../instances/plain-values.ts';
import { isValid, patched } from './variants.ts';

/** A valid instance with something in it that servers are known to lose. */
export interface Probe {
  instance: Instance;
  /** JSON names below the resource. */
  path: string;
  type: string;
}

/** The value for an element, if it is one that can carry what is to be tried. */
export type ValueFor = (element: ModelElement, path: string) => JsonValue | undefined;

export const PRECISE = new Decimal('1.50');
export const EXTENSION_URL = `${EXAMPLE_BASE}/StructureDefinition/round-trip`;

const DEEPEST = 3;
const MOST_TRIES = 12;
const NOT_CONTENT = new Set([
  'id',
  'meta',
  'text',
  'contained',
  'extension',
  'modifierExtension',
  'implicitRules',
  'unit',
]);
/** What is inside these is checked against other data, or against code systems. */
const NOT_FREE = new Set(['Reference', 'Coding', 'Attachment', 'Resource']);

interface Place {
  path: string;
  element: ModelElement;
  isPresent: boolean;
  depth: number;
}

function* placesIn(typePath: string, values: JsonValue[], model: TypeModel, prefix = '', depth = 1): Generator<Place> {
  for (const element of model.childrenOf(typePath)?.values() ?? []) {
    if (NOT_CONTENT.has(element.name) && !(element.name === 'text' && element.type !== 'Narrative')) continue;
    const own = values.flatMap((value) => (isObject(value) ? listOf(value[element.name]) : []));
    const path = prefix + element.name;
    yield { path, element, isPresent: own.length > 0, depth };
    if (depth < DEEPEST && !model.isPrimitive(element.type) && !NOT_FREE.has(element.type)) {
      yield* placesIn(element.typePath, own, model, `${path}.`, depth + 1);
    }
  }
}

/** Elements that the guide's instances have are tried first, since a server has most reason to keep them. */
export function probeElement(instances: Instance[], valueFor: ValueFor, context: GenerationContext): Probe | undefined {
  const { model } = context.guide.definitions;
  const places = instances
    .flatMap((instance) =>
      [...placesIn(instance.resource.resourceType, [instance.resource], model)].map((place) => ({
        instance,
        ...place,
      })),
    )
    .filter(({ element, path }) => valueFor(element, path) !== undefined)
    .sort((a, b) => Number(b.isPresent) - Number(a.isPresent) || a.depth - b.depth);
  const tries = [true, false].flatMap((wanted) =>
    places.filter(({ isPresent }) => isPresent === wanted).slice(0, MOST_TRIES),
  );
  for (const { instance, path, element } of tries) {
    const changed = context.instances.withValues(instance, { [path]: valueFor(element, path) });
    if (changed) return { instance: changed, path, type: element.type };
  }
  return undefined;
}

export function probeExtension(
  instances: Instance[],
  value: Record<string, JsonValue>,
  context: GenerationContext,
): Probe | undefined {
  const extension = { url: EXTENSION_URL, ...value };
  return instances
    .values()
    .map((instance) =>
      patched(instance, [
        { op: 'add', path: '/extension', value: [...listOf(instance.resource.extension), extension] },
      ]),
    )
    .filter((instance) => isValid(instance, context))
    .map((instance) => ({ instance, path: 'extension', type: 'Extension' }))
    .next().value;
}

export function probePrimitiveExtension(instances: Instance[], context: GenerationContext): Probe | undefined {
  const value = { extension: [{ url: EXTENSION_URL, valueString: 'On a primitive' }] };
  for (const instance of instances) {
    const { resource } = instance;
    const names = Object.keys(resource).filter(
      (name) => name !== 'resourceType' && name !== 'id' && typeof resource[name] !== 'object',
    );
    for (const name of names) {
      const changed = patched(instance, [{ op: 'add', path: `/_${name}`, value }]);
      if (isValid(changed, context)) return { instance: changed, path: `_${name}`, type: 'Element' };
    }
  }
  return undefined;
}
