import { LIMITS } from '../../base/limits.ts';
import { XHTML_NAMESPACE } from '../xml/xml-tree.ts';
import { allowsAttribute, ELEMENTS, NOT_IN_PARAGRAPH } from './html-subset.ts';
import { emptyNarrative, noteAttribute, type Narrative } from './narrative.ts';

const ROOT = `<div xmlns="${XHTML_NAMESPACE}"`;
// oxlint-disable-next-line no-control-regex -- XML cannot carry these
const NOT_XML = /[\u0000-\u0008\u000B\u000C\u000E-\u001F\uFFFE\uFFFF]/;
const UNUSUAL_ENTITY = /&(?!(?:amp|lt|gt|quot|apos|#3[3-9]|#[1-9]\d{2,3}|#x[A-Fa-f][\dA-Fa-f]);)/;
const ATTRIBUTE = /[ \t\r\n]+([a-z:]+)="([^"<]*)"/y;
const TAG_END = /[ \t\r\n]*\/?>/y;
const SLASH = 47;
const CLOSING_BRACKET = 62;

/**
 * Narratives are most of the bytes of most resources, and nearly all are faultless and plainly written. This reads those
 * several times faster than an XML parser. On anything else it gives up, and the parser has the last word.
 */
export function readPlainNarrative(text: string): Narrative | undefined {
  if (
    !text.startsWith(ROOT) ||
    NOT_XML.test(text) ||
    UNUSUAL_ENTITY.test(text) ||
    text.includes(']]>') ||
    !text.isWellFormed()
  ) {
    return undefined;
  }
  const narrative = emptyNarrative();
  const open: string[] = [];
  let at = 0;
  do {
    const start = text.indexOf('<', at);
    if (start < 0) return undefined;
    narrative.hasContent ||= /[^ \t\r\n]/.test(text.slice(at, start));
    at =
      text.charCodeAt(start + 1) === SLASH
        ? closeTag(text, start + 2, open)
        : openTag(text, start + 1, open, narrative);
  } while (at > 0 && open.length > 0);
  return at === text.length ? narrative : undefined;
}

/** Both return the offset after the tag, or -1 to give up. */
function closeTag(text: string, start: number, open: string[]): number {
  const name = open.pop() ?? '';
  const end = start + name.length;
  return text.charCodeAt(end) === CLOSING_BRACKET && text.startsWith(name, start) ? end + 1 : -1;
}

function openTag(text: string, start: number, open: string[], narrative: Narrative): number {
  let at = start;
  while (isNameCharacter(text.charCodeAt(at))) at++;
  const name = text.slice(start, at);
  if (!ELEMENTS.has(name) || (NOT_IN_PARAGRAPH.has(name) && open.includes('p')) || open.length >= LIMITS.nestingDepth)
    return -1;
  if (name === 'img') narrative.hasContent = true;
  if (text.charCodeAt(at) === CLOSING_BRACKET) {
    open.push(name);
    return at + 1;
  }
  const seen: string[] = [];
  ATTRIBUTE.lastIndex = at;
  for (let match = ATTRIBUTE.exec(text); match !== null; match = ATTRIBUTE.exec(text)) {
    const [, attribute = '', written = ''] = match;
    const isAllowed = attribute === 'xmlns' ? written === XHTML_NAMESPACE : allowsAttribute(name, attribute);
    if (!isAllowed || seen.includes(attribute) || (attribute !== 'title' && /&(?!amp;)|[\t\r\n]/.test(written)))
      return -1;
    seen.push(attribute);
    noteAttribute(narrative, attribute, written.includes('&') ? written.replaceAll('&amp;', '&') : written);
    at = ATTRIBUTE.lastIndex;
  }
  TAG_END.lastIndex = at;
  if (!TAG_END.test(text)) return -1;
  if (text.charCodeAt(TAG_END.lastIndex - 2) !== SLASH) open.push(name);
  return TAG_END.lastIndex;
}

function isNameCharacter(code: number): boolean {
  return (code >= 97 && code <= 122) || (code >= 48 && code <= 57);
}
