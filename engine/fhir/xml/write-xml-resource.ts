import { allChildNodes, type FhirNode, isSiblingKey, locationOf, propertiesOf, resourceNode } from '../fhir-node.ts';
import { FormatError } from '../format-error.ts';
import { isObject, isResource, type Resource } from '../json-value.ts';
import type { ModelElement, TypeModel } from '../type-model.ts';
import { attributeText, isNarrative } from './xml-text.ts';
import { FHIR_NAMESPACE, parseXmlTree, XHTML_NAMESPACE } from './xml-tree.ts';

const NOT_IN_XML = /[^\t\n\r\u0020-\uD7FF\uE000-\uFFFD\u{10000}-\u{10FFFF}]/u;

/** Throws `FormatError` for what XML cannot hold, rather than leave it out. */
export function writeXmlResource(resource: Resource, model: TypeModel, pretty: boolean): string {
  const lines = ['<?xml version="1.0" encoding="UTF-8"?>'];
  const add = (depth: number, text: string): unknown => lines.push(pretty ? '  '.repeat(depth) + text : text);

  function writeResource(node: FhirNode, depth: number): void {
    if (!isResource(node.value) || !model.resourceTypes.has(node.type)) refuse(node, 'is not a known resource');
    writeElement(node, node.type, depth, depth === 0 ? attributeText('xmlns', FHIR_NAMESPACE) : '');
  }

  function writeElement(node: FhirNode, tag: string, depth: number, namespace = ''): void {
    const children = orderedChildren(node, model);
    let opening = `<${tag}${namespace}`;
    for (const [child, { name, isXmlAttribute }] of children) {
      if (!isXmlAttribute) continue;
      if (child.sibling) refuse(child, 'is an attribute in XML, which cannot have extensions');
      if (child.index) refuse(child, 'is an attribute in XML, which cannot repeat');
      opening += attributeText(name, primitiveText(child));
    }
    if (!model.isPrimitive(node.type)) {
      if (!isObject(node.value) || node.sibling) refuse(node, 'must be an object');
    } else if (node.value !== undefined) opening += attributeText('value', primitiveText(node));

    const elements = children.filter(([, definition]) => !definition.isXmlAttribute);
    add(depth, elements.length === 0 ? `${opening}/>` : `${opening}>`);
    for (const [child, definition] of elements) writeChild(child, definition, depth + 1);
    if (elements.length > 0) add(depth, `</${tag}>`);
  }

  function writeChild(node: FhirNode, { name, type }: ModelElement, depth: number): void {
    if (type === 'xhtml') add(depth, narrativeText(node));
    else if (type === 'Resource') {
      add(depth, `<${name}>`);
      writeResource(node, depth + 1);
      add(depth, `</${name}>`);
    } else writeElement(node, name, depth);
  }

  writeResource(resourceNode(resource), 0);
  return lines.join(pretty ? '\n' : '');
}

function orderedChildren(node: FhirNode, model: TypeModel): [FhirNode, ModelElement][] {
  const properties = propertiesOf(node);
  if (!properties) return [];
  const definitions = model.childrenOf(node.typePath) ?? new Map<string, ModelElement>();
  for (const [key, value] of Object.entries(properties)) {
    const isKnown = definitions.has(isSiblingKey(key) ? key.slice(1) : key);
    const namesType = key === 'resourceType' && value === node.type;
    if (!isKnown && !namesType && value !== undefined) refuse(node, `has the unknown element "${key}"`);
  }
  const byName = Map.groupBy(allChildNodes(node, model), (child) => child.name);
  const ordered: [FhirNode, ModelElement][] = [];
  for (const definition of definitions.values()) {
    for (const child of byName.get(definition.name) ?? []) ordered.push([child, definition]);
  }
  return ordered;
}

function primitiveText(node: FhirNode): string {
  if (isObject(node.value) || Array.isArray(node.value)) refuse(node, 'must be a primitive value');
  const text = String(node.value);
  if (NOT_IN_XML.test(text)) refuse(node, 'holds a character that XML does not allow');
  return text;
}

/** Parsed first, so that a narrative can never close its own element and write others. */
function narrativeText(node: FhirNode): string {
  if (node.sibling) refuse(node, 'is a narrative, which cannot have an id or extensions in XML');
  const text = primitiveText(node);
  let root;
  try {
    ({ root } = parseXmlTree(text));
  } catch (error) {
    if (!(error instanceof FormatError)) throw error;
    refuse(node, `is not well-formed XHTML (${error.reason})`);
  }
  if (!isNarrative(root)) refuse(node, `must be a <div> in the namespace ${XHTML_NAMESPACE}`);
  return text.slice(root.start, root.end);
}

function refuse(node: FhirNode, fault: string): never {
  throw new FormatError(
    `The resource cannot be written as XML: ${locationOf(node)} ${fault}`,
    'Correct it, or use JSON.',
  );
}
