import type * as Saxes from 'saxes';
import { LIMITS } from '../../base/limits.ts';
import { FormatError, NotReadError } from '../format-error.ts';
import { lazyModule } from '../lazy-module.ts';
import { positionFinder } from '../text-positions.ts';
import type { XmlDocument, XmlElement } from './xml-tree.ts';

const XMLNS_NAMESPACE = 'http://www.w3.org/2000/xmlns/';
const saxes = lazyModule<typeof Saxes>('saxes');

/** The conforming parser, which has the last word on what is well-formed and why not. */
export function readAnyXml(text: string): XmlDocument {
  const parser = new (saxes().SaxesParser)({ xmlns: true, position: false });
  const open: XmlElement[] = [];
  let root: XmlElement | undefined;
  let version: string | undefined;
  const fail = (reason: string, remedy: string, offset = Math.max(0, parser.position - 1)): never => {
    throw new FormatError(reason, remedy, positionFinder(text)(offset));
  };

  parser.on('error', (error) => fail(describeFault(error.message, open.at(-1)), 'Correct the text there.'));
  parser.on('doctype', () => {
    const remedy = 'Remove the DOCTYPE and its entities.';
    fail('FHIR XML must not have a document type declaration', remedy, text.indexOf('<!DOCTYPE'));
  });
  parser.on('xmldecl', (declaration) => (version = declaration.version));
  parser.on('opentag', (tag) => {
    if (open.length >= LIMITS.nestingDepth) {
      const reason = `The XML is nested deeper than the limit of ${LIMITS.nestingDepth} levels`;
      throw new NotReadError(reason, 'Flatten it.', positionFinder(text)(parser.position - 1));
    }
    const attributes = Object.values(tag.attributes)
      .filter(({ uri }) => uri !== XMLNS_NAMESPACE)
      .map(({ name, uri, value }) => ({ name, namespace: uri, value }));
    const start = text.lastIndexOf('<', parser.position - 1);
    const element = {
      name: tag.local,
      prefix: tag.prefix,
      namespace: tag.uri,
      attributes,
      children: [],
      start,
      end: 0,
    };
    open.at(-1)?.children.push(element);
    open.push(element);
    root ??= element;
  });
  let closed: XmlElement | undefined;
  parser.on('closetag', () => {
    closed = open.pop();
    if (closed) closed.end = parser.position;
  });
  const addText = (content: string): unknown => open.at(-1)?.children.push(content);
  parser.on('text', addText);
  parser.on('cdata', addText);
  parser.write(text).close();
  return { root: root ?? fail('The XML has no root element', 'Supply a resource.'), version };

  function describeFault(message: string, inside: XmlElement | undefined): string {
    if (message.startsWith('unclosed tag')) return `The XML is cut short: it ends inside <${inside?.name}>`;
    if (message.startsWith('unexpected close tag')) return `The XML is malformed: <${closed?.name}> is never closed`;
    if (message.startsWith('undefined entity')) {
      const entity = text.slice(text.lastIndexOf('&', parser.position - 1), parser.position).slice(0, 40);
      return `The XML is malformed: XML does not define the entity ${entity}`;
    }
    return `The XML is malformed: ${message.replace(/\.$/, '')}`;
  }
}
