import { BYTES_PER_VALUE, refuseBeyondMemory } from '../memory-guard.ts';
import { readAnyXml } from './read-any-xml.ts';
import { readPlainXml } from './read-plain-xml.ts';

export const FHIR_NAMESPACE = 'http://hl7.org/fhir';
export const XHTML_NAMESPACE = 'http://www.w3.org/1999/xhtml';

export interface XmlAttribute {
  /** As written, with any prefix. */
  name: string;
  namespace: string;
  value: string;
}

export interface XmlElement {
  /** Without its prefix. */
  name: string;
  prefix: string;
  namespace: string;
  /** Without namespace declarations. */
  attributes: XmlAttribute[];
  children: (XmlElement | string)[];
  /** Offsets in the text: of the opening `<`, and just past the element's last `>`. */
  start: number;
  end: number;
}

export interface XmlDocument {
  root: XmlElement;
  version: string | undefined;
}

/** Well-formed XML only. A DTD is refused, so no entity is ever defined, expanded or fetched. Throws `FormatError`. */
export function parseXmlTree(text: string): XmlDocument {
  refuseBeyondMemory('The XML', [text], BYTES_PER_VALUE.toValidateXml);
  return readPlainXml(text) ?? readAnyXml(text);
}

export function childElements(element: XmlElement): XmlElement[] {
  return element.children.filter((child) => typeof child !== 'string');
}

export function attributeOf(element: XmlElement, name: string): string | undefined {
  return element.attributes.find((attribute) => attribute.name === name)?.value;
}
