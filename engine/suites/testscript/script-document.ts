import { FormatError } from '../../fhir/format-error.ts';
import { isObject, type JsonObject, type JsonValue, listOf, objectsOf } from '../../fhir/json-value.ts';
import { parseJsonResource } from '../../fhir/parse-resource.ts';
import { formatOf } from '../../fhir/sniff-resource.ts';
import { attributeOf, childElements, FHIR_NAMESPACE, parseXmlTree, type XmlElement } from '../../fhir/xml/xml-tree.ts';

/**
 * Scripts mix the elements of several releases, such as R5's `stopTestOnFail` in an R4 script, so they are read
 * without a release's model. From XML, every element is a list and every primitive is text.
 */
export interface ScriptDocument {
  resourceType: string;
  root: JsonObject;
  /** The text of each contained resource, by id. */
  contained: Map<string, string>;
}

export function textAt(owner: JsonObject | undefined, name: string): string | undefined {
  const [value] = listOf(owner?.[name]);
  return value === undefined || value === null || isObject(value) ? undefined : String(value);
}

export function flagAt(owner: JsonObject | undefined, name: string): boolean | undefined {
  const text = textAt(owner, name);
  return text === undefined ? undefined : text === 'true';
}

export function objectAt(owner: JsonObject | undefined, name: string): JsonObject | undefined {
  return objectsOf(owner?.[name])[0];
}

/** A link that is a Reference in one release and a canonical in another. */
export function linkIn(value: JsonValue | undefined): string | undefined {
  const [link] = listOf(value);
  return isObject(link) ? textAt(link, 'reference') : typeof link === 'string' ? link : undefined;
}

function looseObject(element: XmlElement): JsonObject {
  const attributes = element.attributes.filter(({ name }) => name !== 'value').map(({ name, value }) => [name, value]);
  const children = [...Map.groupBy(childElements(element), ({ name }) => name)].flatMap(([name, group]) => [
    [name, group.map((child) => attributeOf(child, 'value') ?? looseObject(child))],
    [`_${name}`, group.map((child) => ({ id: attributeOf(child, 'id') }))],
  ]);
  return Object.fromEntries([...attributes, ...children]) as JsonObject;
}

function standaloneXml(element: XmlElement, text: string): string {
  const source = text.slice(element.start, element.end);
  const declaration = element.prefix ? `xmlns:${element.prefix}` : 'xmlns';
  if (source.slice(0, source.indexOf('>')).includes(`${declaration}=`)) return source;
  return source.replace(/^<[^\s/>]+/, (tag) => `${tag} ${declaration}="${FHIR_NAMESPACE}"`);
}

/** Throws `FormatError`. */
export function parseScriptDocument(text: string): ScriptDocument {
  if (formatOf(text) === 'json') {
    const { resource } = parseJsonResource(text);
    const contained = objectsOf(resource.contained).map((each): [string, string] => [
      textAt(each, 'id') ?? '',
      JSON.stringify(each),
    ]);
    return { resourceType: resource.resourceType, root: resource, contained: new Map(contained) };
  }
  const { root } = parseXmlTree(text);
  if (root.namespace !== FHIR_NAMESPACE) {
    throw new FormatError(
      `<${root.name}> is not in the FHIR namespace`,
      `Give the root element xmlns="${FHIR_NAMESPACE}".`,
    );
  }
  const contained = childElements(root)
    .filter(({ name }) => name === 'contained')
    .flatMap(childElements)
    .map((each): [string, string] => [textAt(looseObject(each), 'id') ?? '', standaloneXml(each, text)]);
  return { resourceType: root.name, root: looseObject(root), contained: new Map(contained) };
}
