import type { FhirNode } from '../fhir-node.ts';
import { Decimal, isNumber, isObject, type JsonValue } from '../json-value.ts';
import { FhirPathError } from './fhirpath-error.ts';
import { compareMoments, momentKey } from './moments.ts';
import { compareQuantities, quantityOf } from './quantities.ts';
import { kindOf, type Nodes } from './values.ts';

const SCAN_LIMIT = 8;

// A pure memo: a memoised collection is searched again and again, as in dom-3 and ref-1.
const keySets = new WeakMap<Nodes, Set<string>>();

/** Negative, zero or positive; undefined where the answer is unknown. Throws for values that have no order. */
export function compareNodes(left: FhirNode, right: FhirNode): number | undefined {
  const kind = kindOf(left);
  const rightKind = kindOf(right);
  if (kind === 'none' || rightKind === 'none') return undefined;
  if (kind === rightKind) {
    if (kind === 'number') return compareNumbers(String(left.value), String(right.value));
    if (kind === 'date' || kind === 'time') return compareMoments(String(left.value), String(right.value));
    if (kind === 'quantity') return compareQuantities(left, right);
    if (kind === 'string')
      return Number(String(left.value) > String(right.value)) - Number(String(left.value) < String(right.value));
  }
  throw new FhirPathError(`A value of type ${left.type} cannot be compared with one of type ${right.type}.`);
}

function compareNumbers(left: string, right: string): number {
  const difference = Number(left) - Number(right);
  const needsMoreDigits = difference === 0 && left.length > 15 && /^-?\d+$/.test(left) && /^-?\d+$/.test(right);
  return needsMoreDigits ? Number(BigInt(left) - BigInt(right)) : difference;
}

export function nodesEqual(left: FhirNode, right: FhirNode): boolean | undefined {
  if (left.value === right.value) return left.value === undefined ? undefined : true;
  const kind = kindOf(left);
  const rightKind = kindOf(right);
  if (kind === 'none' || rightKind === 'none') return undefined;
  if (kind !== rightKind || kind === 'string' || kind === 'boolean') return false;
  if (kind === 'object') return jsonEqual(left.value, right.value);
  const order = compareNodes(left, right);
  if (order !== undefined) return order === 0;
  return kind === 'quantity' && jsonEqual(left.value, right.value) ? true : undefined;
}

export function collectionsEqual(left: Nodes, right: Nodes): boolean | undefined {
  if (left.length === 0 || right.length === 0) return undefined;
  if (left.length !== right.length) return false;
  let result: boolean | undefined = true;
  for (let index = 0; index < left.length && result !== false; index++) {
    const equal = nodesEqual(left[index] as FhirNode, right[index] as FhirNode);
    if (equal !== true) result = equal;
  }
  return result;
}

function jsonEqual(left: JsonValue | undefined, right: JsonValue | undefined): boolean {
  if (left === right) return true;
  if (Array.isArray(left)) {
    return Array.isArray(right) && left.length === right.length && left.every((item, at) => jsonEqual(item, right[at]));
  }
  if (!isObject(left) || !isObject(right)) return isNumber(left) && isNumber(right) && Number(left) === Number(right);
  const keys = Object.keys(left);
  return keys.length === Object.keys(right).length && keys.every((key) => jsonEqual(left[key], right[key]));
}

/** The same for equal values, so that set operations take linear time. Quantities are not converted for it. */
export function keyOf(node: FhirNode): string {
  const kind = kindOf(node);
  if (kind === 'string') return `"${node.value as string}`;
  if (kind === 'date' || kind === 'time') return `${kind}${momentKey(node.value as string)}`;
  if (kind === 'number') return typeof node.value === 'string' ? node.value : jsonKey(node.value);
  if (node.type !== 'System.Quantity') return jsonKey(node.value ?? node.sibling);
  const { amount, unit } = quantityOf(node);
  return `${Number(amount)} ${unit}`;
}

function jsonKey(value: JsonValue | undefined): string {
  if (Array.isArray(value)) return `[${value.map(jsonKey).join()}]`;
  if (!isObject(value)) return value instanceof Decimal ? String(Number(value)) : String(JSON.stringify(value));
  const keys = Object.keys(value).toSorted();
  return `{${keys.map((key) => `${key}:${jsonKey(value[key])}`).join()}}`;
}

export function includesNode(nodes: Nodes, wanted: FhirNode): boolean {
  if (nodes.length <= SCAN_LIMIT || kindOf(wanted) === 'quantity')
    return nodes.some((node) => nodesEqual(node, wanted));
  let keys = keySets.get(nodes);
  if (!keys) keySets.set(nodes, (keys = new Set(nodes.map(keyOf))));
  return keys.has(keyOf(wanted));
}

export function distinctNodes(nodes: Nodes): Nodes {
  if (nodes.length < 2) return nodes;
  const seen = new Set<string>();
  return nodes.filter((node) => seen.size < seen.add(keyOf(node)).size);
}
