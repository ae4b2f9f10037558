import { type FhirNode, propertiesOf } from '../../fhir/fhir-node.ts';
import { isObject, type JsonObject, type JsonValue, listOf } from '../../fhir/json-value.ts';
import type { ModelElement, TypeModel } from '../../fhir/type-model.ts';

/** One value of an element. A primitive's id and extensions lie in its sibling, and move with it. */
export interface Item {
  value: JsonValue | undefined;
  sibling: JsonValue | undefined;
}

export function itemsOf(owner: JsonObject, { name }: ModelElement): Item[] {
  const [values, siblings] = [listOf(owner[name]), listOf(owner[`_${name}`])];
  const length = Math.max(values.length, siblings.length);
  return Array.from({ length }, (_, at) => ({ value: values[at] ?? undefined, sibling: siblings[at] ?? undefined }));
}

export function setItems(owner: JsonObject, { name, repeats }: ModelElement, items: Item[]): void {
  const set = (key: string, values: (JsonValue | undefined)[]): void => {
    if (values.every((value) => value === undefined)) delete owner[key];
    else owner[key] = repeats ? values.map((value) => value ?? null) : values[0];
  };
  set(
    name,
    items.map(({ value }) => value),
  );
  set(
    `_${name}`,
    items.map(({ sibling }) => sibling),
  );
}

export interface Place {
  parent: FhirNode;
  owner: JsonObject;
  element: ModelElement;
  index: number;
}

/** Undefined for the resource itself, and for a value that an expression computed. */
export function placeOf({ parent, name = '', index = 0 }: FhirNode, model: TypeModel): Place | undefined {
  const owner = parent && propertiesOf(parent);
  const element = parent && model.childrenOf(parent.typePath)?.get(name);
  return parent && owner && element ? { parent, owner, element, index } : undefined;
}

/** The object that holds a node's children, made if the node is a primitive that has none yet. */
export function openForChildren(node: FhirNode, model: TypeModel): JsonObject | undefined {
  const [existing, place] = [propertiesOf(node), placeOf(node, model)];
  if (existing || !place) return existing;
  const sibling = {};
  const items = itemsOf(place.owner, place.element).with(place.index, { value: node.value, sibling });
  setItems(place.owner, place.element, items);
  return sibling;
}

/** Removes a value, and each ancestor that this leaves empty. */
export function removeAt({ parent, owner, element, index }: Place, model: TypeModel): void {
  setItems(owner, element, itemsOf(owner, element).toSpliced(index, 1));
  const above = Object.keys(owner).length === 0 ? placeOf(parent, model) : undefined;
  if (!above) return;
  if (isObject(parent.value) || parent.value === undefined) return removeAt(above, model);
  const bare = { value: parent.value, sibling: undefined };
  setItems(above.owner, above.element, itemsOf(above.owner, above.element).with(above.index, bare));
}
