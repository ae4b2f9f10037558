import { FormatError } from './format-error.ts';
import { isResource, listOf, stringOf } from './json-value.ts';
import { parseJsonLeniently } from './parse-json.ts';
import type { WireFormat } from './parsed-resource.ts';
import { withoutByteOrderMark } from './text-positions.ts';
import { attributeOf, childElements, FHIR_NAMESPACE, parseXmlTree } from './xml/xml-tree.ts';

export interface SniffedResource {
  format: WireFormat;
  /** Absent if the text is malformed or is not FHIR. */
  resourceType?: string;
  /** As the resource states it, such as `4.0.1`. */
  fhirVersion?: string;
}

export function formatOf(text: string): WireFormat {
  return /^\s*</.test(text) ? 'xml' : 'json';
}

/** What can be learnt of a text before its FHIR release, and so its model, is known. Never throws. */
export function sniffResource(source: string): SniffedResource {
  const text = withoutByteOrderMark(source);
  const format = formatOf(text);
  try {
    return { format, ...(format === 'xml' ? sniffXml(text) : sniffJson(text)) };
  } catch (error) {
    if (error instanceof FormatError) return { format };
    throw error;
  }
}

function sniffXml(text: string): Partial<SniffedResource> {
  const { root } = parseXmlTree(text);
  if (root.namespace !== FHIR_NAMESPACE) return {};
  const stated = childElements(root).find(({ name }) => name === 'fhirVersion');
  return { resourceType: root.name, fhirVersion: stated && attributeOf(stated, 'value') };
}

function sniffJson(text: string): Partial<SniffedResource> {
  const { value } = parseJsonLeniently(text);
  if (!isResource(value)) return {};
  return { resourceType: value.resourceType, fhirVersion: stringOf(listOf(value.fhirVersion)[0]) };
}
