import { elementNode, type FhirNode, NO_NODES } from '../fhir-node.ts';
import { isNumber, isObject, isResource, type JsonValue, numberFrom } from '../json-value.ts';
import { FhirPathError } from './fhirpath-error.ts';

export type Nodes = readonly FhirNode[];

/** What a value is when it comes to comparing it. `none` is a primitive with only extensions. */
export type ValueKind = 'boolean' | 'string' | 'number' | 'date' | 'time' | 'quantity' | 'object' | 'none';

const SYSTEM_TYPES = new Map(
  Object.entries({
    Boolean: 'boolean',
    String: 'string code id markdown uri url canonical oid uuid base64Binary xhtml',
    Integer: 'integer positiveInt unsignedInt',
    Long: 'integer64',
    Decimal: 'decimal',
    Date: 'date',
    DateTime: 'dateTime instant',
    Time: 'time',
    Quantity: 'Quantity Age Count Distance Duration MoneyQuantity SimpleQuantity',
  }).flatMap(([name, types]) => [...types.split(' '), `System.${name}`].map((type) => [type, name])),
);

export const TRUE: Nodes = [systemNode('Boolean', true)];
export const FALSE: Nodes = [systemNode('Boolean', false)];

export function systemNode(type: string, value: JsonValue): FhirNode {
  return elementNode(value, `System.${type}`);
}

/** The FHIRPath type, such as `String`, that a FHIR type converts to. */
export function systemTypeOf(type: string): string | undefined {
  return SYSTEM_TYPES.get(type);
}

/** For a value that no model describes. */
export function untypedNode(value: JsonValue): FhirNode {
  if (isResource(value)) return elementNode(value, value.resourceType);
  if (typeof value === 'string') return systemNode('String', value);
  if (typeof value === 'boolean') return systemNode('Boolean', value);
  if (!isNumber(value)) return systemNode('Any', value);
  return systemNode(Number.isInteger(value) ? 'Integer' : 'Decimal', value);
}

export function booleanResult(value: boolean | undefined): Nodes {
  if (value === undefined) return NO_NODES;
  return value ? TRUE : FALSE;
}

export function stringResult(value: string | undefined): Nodes {
  return value === undefined ? NO_NODES : [elementNode(value, 'System.String')];
}

export function integerResult(value: number): Nodes {
  return [elementNode(value, 'System.Integer')];
}

/** Drops the plus sign and leading zeros that FHIRPath allows and JSON does not. */
export function numberNode(type: string, text: string): FhirNode {
  const plain = text.replace(/^(?:\+|(-))?0*(?=\d)/, '$1');
  return systemNode(type, type === 'Long' ? plain : numberFrom(plain));
}

export function kindOf({ value, type }: FhirNode): ValueKind {
  if (typeof value === 'string') {
    const systemType = SYSTEM_TYPES.get(type);
    if (systemType === 'String') return 'string';
    if (systemType === 'DateTime' || systemType === 'Date') return 'date';
    if (systemType === 'Time') return 'time';
    return systemType === 'Long' ? 'number' : 'string';
  }
  if (typeof value === 'boolean') return 'boolean';
  if (value === undefined) return 'none';
  if (isNumber(value)) return 'number';
  return SYSTEM_TYPES.get(type) === 'Quantity' ? 'quantity' : 'object';
}

export function single(nodes: Nodes): FhirNode | undefined {
  if (nodes.length > 1) throw new FhirPathError(`Expected one value, but found ${nodes.length}.`);
  return nodes[0];
}

/** https://hl7.org/fhirpath/N1/#singleton-evaluation-of-collections */
export function asBoolean(nodes: Nodes): boolean | undefined {
  if (nodes === TRUE) return true;
  if (nodes === FALSE) return false;
  const node = single(nodes);
  if (!node || (node.value === undefined && node.type === 'boolean')) return undefined;
  return node.value !== false;
}

export function asString(nodes: Nodes): string | undefined {
  const node = single(nodes);
  if (node?.value === undefined || typeof node.value === 'string') return node?.value as string | undefined;
  if (isObject(node.value) || Array.isArray(node.value)) throw wrongType('text', node);
  return String(node.value);
}

export function asInteger(nodes: Nodes): number | undefined {
  const node = single(nodes);
  if (node?.value === undefined) return undefined;
  if (typeof node.value !== 'number' || !Number.isInteger(node.value)) throw wrongType('an integer', node);
  return node.value;
}

export function wrongType(expected: string, found: FhirNode): FhirPathError {
  return new FhirPathError(`Expected ${expected}, but found a value of type ${found.type}.`);
}
