import { LIMITS } from '../../base/limits.ts';
import type { XmlDocument, XmlElement } from './xml-tree.ts';

const XML_NAMESPACE = 'http://www.w3.org/XML/1998/namespace';
const DECLARATION = /^<\?xml version="1\.0"(?: encoding="(?:UTF|utf)-8")?\?>/;
// oxlint-disable-next-line no-control-regex -- XML forbids exactly these.
const FORBIDDEN = /[\u0000-\u0008\u000B\u000C\u000E-\u001F\uFFFE\uFFFF]/;
const ATTRIBUTE = /[ \t\r\n]+((?:xml:)?[A-Za-z][\w-]*)=(?:"([^"<]*)"|'([^'<]*)')/y;
const TAG_END = /[ \t\r\n]*\/?>/y;
const SPACE = /^[ \t\r\n]*$/;
/** An ampersand that starts none of the references which `decode` knows. */
const UNUSUAL_REFERENCE =
  /&(?!(?:lt|gt|amp|quot|apos|#(?:9|10|13|3[2-9]|[4-9]\d|[1-9]\d{2,3})|#x(?:[9aAdD]|[2-9a-fA-F][\da-fA-F]));)/;
const ENTITIES: Record<string, string> = { lt: '<', gt: '>', amp: '&', quot: '"', apos: "'" };
const MOST_ATTRIBUTES = 32;

/**
 * Reads the XML that nearly every narrative and resource keeps to, several times faster than a conforming parser.
 * It gives up on anything else, well-formed or not: prefixes, CDATA, instructions, rare references, any fault.
 */
export function readPlainXml(text: string): XmlDocument | undefined {
  if (FORBIDDEN.test(text) || UNUSUAL_REFERENCE.test(text) || text.includes(']]>') || !text.isWellFormed())
    return undefined;
  const needsDecoding = text.includes('&') || text.includes('\r');
  const declaration = DECLARATION.exec(text)?.[0];
  const outer: XmlElement[] = [];
  let current: XmlElement | undefined;
  let root: XmlElement | undefined;
  let offset = declaration?.length ?? 0;

  for (let start = text.indexOf('<', offset); start !== -1; start = text.indexOf('<', offset)) {
    if (start > offset) {
      const content = text.slice(offset, start);
      if (current) current.children.push(needsDecoding ? decode(content, '\n') : content);
      else if (!SPACE.test(content)) return undefined;
    }
    const marker = text[start + 1];
    if (marker === '/') {
      if (!current || !text.startsWith(current.name, start + 2)) return undefined;
      offset = current.end = start + current.name.length + 3;
      if (text[offset - 1] !== '>') return undefined;
      current = outer.pop();
    } else if (marker === '!') {
      offset = text.indexOf('--', start + 4) + 3;
      if (!text.startsWith('<!--', start) || offset < start + 7 || text[offset - 1] !== '>') return undefined;
    } else {
      const element = readStartTag(text, start, current?.namespace ?? '');
      if (!element || (root && !current) || outer.length + 1 >= LIMITS.nestingDepth) return undefined;
      root ??= element;
      current?.children.push(element);
      offset = element.end;
      if (text[offset - 2] === '/') continue;
      if (current) outer.push(current);
      current = element;
    }
  }
  return root && !current && SPACE.test(text.slice(offset)) ? { root, version: declaration && '1.0' } : undefined;
}

function readStartTag(text: string, start: number, namespace: string): XmlElement | undefined {
  let offset = start + 1;
  if (!isLetter(text.charCodeAt(offset))) return undefined;
  while (isLetter(text.charCodeAt(offset)) || isDigit(text.charCodeAt(offset))) offset++;
  const name = text.slice(start + 1, offset);
  const element: XmlElement = { name, prefix: '', namespace, attributes: [], children: [], start, end: offset + 1 };
  return text[offset] === '>' || readAttributes(text, offset, element) ? element : undefined;
}

function readAttributes(text: string, from: number, element: XmlElement): boolean {
  const names: string[] = [];
  TAG_END.lastIndex = ATTRIBUTE.lastIndex = from;
  for (let match = ATTRIBUTE.exec(text); match; match = ATTRIBUTE.exec(text)) {
    const name = match[1] ?? '';
    const written = match[2] ?? match[3] ?? '';
    const value = /[&\t\r\n]/.test(written) ? decode(written.replaceAll(/\r\n|[\t\n]/g, ' '), ' ') : written;
    if (names.includes(name) || names.push(name) > MOST_ATTRIBUTES) return false;
    if (name !== 'xmlns')
      element.attributes.push({ name, namespace: name.startsWith('xml:') ? XML_NAMESPACE : '', value });
    else if (/^http:\/\/(hl7\.org\/fhir|www\.w3\.org\/1999\/xhtml)$/.test(value)) element.namespace = value;
    else return false;
    TAG_END.lastIndex = ATTRIBUTE.lastIndex;
  }
  if (!TAG_END.test(text)) return false;
  element.end = TAG_END.lastIndex;
  return true;
}

function decode(written: string, lineBreak: string): string {
  const text = written.includes('\r') ? written.replaceAll(/\r\n?/g, lineBreak) : written;
  if (!text.includes('&')) return text;
  return text.replaceAll(/&(#?\w+);/g, (_, name: string) =>
    name.startsWith('#') ? String.fromCodePoint(Number(`0${name.slice(1)}`)) : (ENTITIES[name] ?? ''),
  );
}

function isLetter(code: number): boolean {
  return (code >= 0x61 && code <= 0x7a) || (code >= 0x41 && code <= 0x5a);
}

function isDigit(code: number): boolean {
  return code >= 0x30 && code <= 0x39;
}
