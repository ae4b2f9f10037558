import { XHTML_NAMESPACE, type XmlElement } from './xml-tree.ts';

const ESCAPES: Record<string, string> = { '&': '&amp;', '<': '&lt;', '>': '&gt;', '"': '&quot;' };

function escape(character: string): string {
  return ESCAPES[character] ?? `&#${character.charCodeAt(0)};`;
}

/** Tabs and line breaks are escaped too, as a parser would turn them into spaces. */
export function attributeText(name: string, value: string): string {
  return ` ${name}="${value.replaceAll(/[&<>"\t\n\r]/g, escape)}"`;
}

/** A narrative as it must stand in JSON: on its own, with XHTML as its default namespace. */
export function xhtmlText(div: XmlElement, source: string): string {
  const written = source.slice(div.start, div.end);
  const standsAlone = /^<div[^>]*\sxmlns\s*=/.test(written) && !usesPrefixes(div);
  return standsAlone ? written.replaceAll(/\r\n?/g, '\n') : elementText(div, '');
}

function usesPrefixes(element: XmlElement): boolean {
  return (
    element.prefix !== '' ||
    element.attributes.some(({ name, namespace }) => namespace !== '' && !name.startsWith('xml:')) ||
    element.children.some((child) => typeof child !== 'string' && usesPrefixes(child))
  );
}

function elementText(element: XmlElement, outerNamespace: string): string {
  const { name, namespace, children } = element;
  const attributes = new Map(namespace === outerNamespace ? [] : [['xmlns', namespace]]);
  for (const attribute of element.attributes) {
    const [prefix] = attribute.name.split(':');
    if (attribute.namespace && prefix !== 'xml') attributes.set(`xmlns:${prefix}`, attribute.namespace);
    attributes.set(attribute.name, attribute.value);
  }
  const opening = `<${name}${[...attributes].map(([key, value]) => attributeText(key, value)).join('')}`;
  const content = children.map((child) =>
    typeof child === 'string' ? child.replaceAll(/[&<>\r]/g, escape) : elementText(child, namespace),
  );
  return children.length === 0 ? `${opening}/>` : `${opening}>${content.join('')}</${name}>`;
}

export function isNarrative(element: XmlElement): boolean {
  return element.name === 'div' && element.namespace === XHTML_NAMESPACE;
}
