import { isObject, isResource, type JsonObject, type JsonValue, type Resource } from './json-value.ts';
import type { JsonPath } from './parsed-resource.ts';
import type { ModelElement, TypeModel } from './type-model.ts';

/** A value with its type and its place in a resource. Nodes are views: after editing the data, make a new root. */
export interface FhirNode {
  /** Undefined for a primitive that has only an id or extensions. */
  readonly value: JsonValue | undefined;
  /** A FHIR type code or resource type; for a computed value, such as `System.Boolean`. */
  readonly type: string;
  /** The key for `TypeModel.childrenOf`. */
  readonly typePath: string;
  /** A primitive's `_name` object. */
  readonly sibling?: JsonObject | undefined;
  readonly parent?: FhirNode | undefined;
  /** The JSON property, such as `valueQuantity`. */
  readonly name?: string | undefined;
  readonly index?: number | undefined;
}

export const NO_NODES: readonly FhirNode[] = [];

export function resourceNode(resource: Resource, parent?: FhirNode, name?: string, index?: number): FhirNode {
  const type = resource.resourceType;
  return { value: resource, type, typePath: type, sibling: undefined, parent, name, index };
}

/** An element on its own, outside any resource. */
export function elementNode(
  value: JsonValue | undefined,
  type: string,
  typePath = type,
  sibling?: JsonObject,
): FhirNode {
  return { value, type, typePath, sibling, parent: undefined, name: undefined, index: undefined };
}

/** The object that holds a node's children: its value or, for a primitive, its sibling. */
export function propertiesOf(node: FhirNode): JsonObject | undefined {
  return isObject(node.value) ? node.value : node.sibling;
}

/** `name` is a FHIRPath name, such as `value`, or a JSON name, such as `valueQuantity`. */
export function childNodes(node: FhirNode, name: string, model: TypeModel): FhirNode[] {
  const nodes: FhirNode[] = [];
  const elements = model.childrenOf(node.typePath);
  const element = elements?.get(name);
  if (element) {
    appendElement(nodes, node, element, `_${name}`);
    return nodes;
  }
  return allChildNodes(node, model).filter((child) => elements?.get(child.name ?? '')?.baseName === name);
}

/** In the order of the data. Properties that the model does not know are left out. */
export function allChildNodes(node: FhirNode, model: TypeModel, nodes: FhirNode[] = []): FhirNode[] {
  const properties = propertiesOf(node);
  const elements = properties && model.childrenOf(node.typePath);
  if (!elements) return nodes;
  const keys = Object.keys(properties);
  const hasSiblings = keys.some(isSiblingKey);
  for (const key of keys) {
    const name = hasSiblings && isSiblingKey(key) ? key.slice(1) : key;
    const element = elements.get(name);
    if (!element || (name !== key && properties[name] !== undefined)) continue;
    appendElement(nodes, node, element, hasSiblings ? `_${name}` : undefined);
  }
  return nodes;
}

export function isSiblingKey(key: string): boolean {
  return key.charCodeAt(0) === 0x5f;
}

/** Adds a node for each value of one property, pairing primitives with their siblings under `siblingKey`. */
export function appendElement(nodes: FhirNode[], parent: FhirNode, element: ModelElement, siblingKey?: string): void {
  const properties = propertiesOf(parent);
  if (!properties) return;
  const values = properties[element.name];
  const siblings = siblingKey === undefined ? undefined : properties[siblingKey];
  if (!Array.isArray(values) && !Array.isArray(siblings)) {
    appendValue(nodes, parent, element, values, siblings, undefined);
    return;
  }
  const valueList = Array.isArray(values) ? values : [values];
  const siblingList = Array.isArray(siblings) ? siblings : undefined;
  const count = Math.max(valueList.length, siblingList?.length ?? 0);
  for (let index = 0; index < count; index++) {
    appendValue(nodes, parent, element, valueList[index], siblingList?.[index], index);
  }
}

function appendValue(
  nodes: FhirNode[],
  parent: FhirNode,
  { name, type, typePath }: ModelElement,
  value: JsonValue | undefined,
  extras: JsonValue | undefined,
  index: number | undefined,
): void {
  const sibling = extras !== undefined && isObject(extras) ? extras : undefined;
  if ((value === undefined || value === null) && !sibling) return;
  if (type === 'Resource' && isResource(value)) nodes.push(resourceNode(value, parent, name, index));
  else nodes.push({ value: value ?? undefined, type, typePath, sibling, parent, name, index });
}

/** The way from the root node to this one. A primitive's extensions lie under its `_name`. */
export function pathOf(node: FhirNode): JsonPath {
  const reversed: (string | number)[] = [];
  for (let step = node; step.parent && step.name !== undefined; step = step.parent) {
    if (step.index !== undefined) reversed.push(step.index);
    reversed.push(step !== node && !isObject(step.value) ? `_${step.name}` : step.name);
  }
  return reversed.toReversed();
}

/** Such as `Patient.name[0].given[1]`. */
export function locationOf(node: FhirNode): string {
  if (!node.parent) return node.typePath;
  return `${locationOf(node.parent)}.${node.name}${node.index === undefined ? '' : `[${node.index}]`}`;
}

/** Whether `type` is `ancestor` or derives from it. */
export function isOfType(type: string, ancestor: string, model: TypeModel): boolean {
  for (let current: string | undefined = type; current !== undefined; current = model.baseOf(current)) {
    if (current === ancestor) return true;
  }
  return false;
}

/** The resource that the node is, or is part of. */
export function enclosingResource(node: FhirNode): FhirNode | undefined {
  let current: FhirNode | undefined = node;
  while (current && !(isObject(current.value) && current.value.resourceType === current.type)) current = current.parent;
  return current;
}

/** For a contained resource its container, and otherwise the resource itself. */
export function containerOf(resource: FhirNode): FhirNode {
  return resource.name === 'contained' && resource.parent ? containerOf(resource.parent) : resource;
}
