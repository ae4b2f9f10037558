import { listOf, objectsOf, type JsonObject } from '../../fhir/json-value.ts';
import type { Constraint, ElementDefinition, ElementType } from '../conformance-types.ts';
import { typeCodeOf } from '../element-types.ts';

const CHOICE_PROPERTY = /^_?(fixed|pattern|defaultValue|minValue|maxValue)[A-Z]/;
const PLACEMENT = new Set(['id', 'path', 'sliceName', 'base']);
const BINDABLE = new Set([
  'code',
  'Coding',
  'CodeableConcept',
  'CodeableReference',
  'Quantity',
  'Age',
  'Count',
  'Distance',
  'Duration',
  'string',
  'uri',
]);

export function upperBound(max: string | undefined): number {
  return max === undefined || max === '*' ? Infinity : Number(max);
}

/** The base element with what a differential says of it. `source` is the profile that says so. */
export function mergeElement(base: ElementDefinition, change: ElementDefinition, source: string): ElementDefinition {
  const merged: JsonObject = { ...base };
  const changes = Object.entries(change).filter(([key]) => !PLACEMENT.has(key) && key !== '__proto__');
  for (const [key] of changes) dropOtherTypes(merged, key);
  for (const [key, value] of changes) merged[key] = value;

  // An instance has to meet the base as well, so the narrower bound holds.
  if (change.min !== undefined) merged.min = Math.max(change.min, base.min ?? 0);
  if (upperBound(change.max) > upperBound(base.max)) merged.max = base.max;
  if (change.type) merged.type = change.type.map((type) => mergeType(base, type));
  if (change.slicing) merged.slicing = { ...base.slicing, ...change.slicing };
  if (base.type && !base.contentReference) delete merged.contentReference;
  if (change.binding) merged.binding = { ...base.binding, ...change.binding };
  else if (change.type && !change.type.some(({ code }) => BINDABLE.has(code)) && base.path.endsWith('[x]'))
    delete merged.binding;
  if (change.constraint) {
    merged.constraint = mergeConstraints(
      base.constraint,
      change.constraint.map((constraint) => ({ source, ...constraint })),
    );
  }
  if (change.condition) merged.condition = [...new Set([...listOf(base.condition), ...listOf(change.condition)])];
  if (change.example) merged.example = [...change.example, ...(base.example ?? [])];
  if (change.extension) {
    const restated = new Set(objectsOf(change.extension).map(({ url }) => url));
    merged.extension = [
      ...objectsOf(base.extension).filter(({ url }) => !restated.has(url)),
      ...objectsOf(change.extension),
    ];
  }
  return merged as ElementDefinition;
}

/** `fixedCode` replaces an inherited `fixedString`. */
function dropOtherTypes(element: JsonObject, key: string): void {
  const family = CHOICE_PROPERTY.exec(key)?.[1];
  if (family === undefined || key.startsWith('_')) return;
  for (const other of Object.keys(element)) if (CHOICE_PROPERTY.exec(other)?.[1] === family) delete element[other];
}

/** A type that is restated without its profiles or targets keeps them. */
function mergeType(base: ElementDefinition, type: ElementType): ElementType {
  const inherited = base.type?.find(
    (candidate) => candidate.code === type.code || typeCodeOf(base, candidate) === type.code,
  );
  if (!inherited) return type;
  const { _profile, _targetProfile, ...plain } = inherited;
  return { ...(type.profile || type.targetProfile ? plain : inherited), ...type, code: inherited.code };
}

export function mergeConstraints(inherited: Constraint[] = [], added: Constraint[] = []): Constraint[] {
  // Authors do reuse a key for another expression; both then apply.
  const isRestated = (old: Constraint): boolean =>
    added.some(({ key, expression }) => key === old.key && expression === old.expression);
  const isNew = ({ key, expression }: Constraint): boolean =>
    expression !== undefined || !inherited.some((old) => old.key === key && old.expression !== undefined);
  return [...inherited.filter((old) => !isRestated(old)), ...added.filter(isNew)];
}
