/** A definition found in a page. `text` is padded so that its lines and columns are those of the page. */
export interface EmbeddedDefinition {
  text: string;
  /** Whether it was mended after a browser displayed it. */
  isRepaired: boolean;
}

const JSON_START = /\{\s*"resourceType"\s*:\s*"StructureDefinition"/g;
const XML_START = /<StructureDefinition[\s>]/g;
const XML_END = '</StructureDefinition>';
/** More starts than any real page has. Each may be scanned to the page's end. */
const MOST_DEFINITIONS = 200;

const ENTITIES = new Map(Object.entries({ lt: '<', gt: '>', quot: '"', apos: "'", amp: '&', nbsp: ' ' }));

/** The StructureDefinitions in a saved page or pasted text, JSON first. They may yet turn out to be malformed. */
export function embeddedDefinitions(page: string): EmbeddedDefinition[] {
  const text = /<(!doctype html|html|body|pre)[\s>]/i.test(page.slice(0, page.search(XML_START) >>> 0))
    ? visibleText(page)
    : page;
  const startsOf = (pattern: RegExp): number[] =>
    text
      .matchAll(pattern)
      .take(MOST_DEFINITIONS)
      .map(({ index }) => index)
      .toArray();
  const viewsOf = (start: number, end: number, repair: (definition: string) => string): EmbeddedDefinition[] => {
    const definition = text.slice(start, end);
    // Browsers copy some spaces as no-break spaces.
    const mended = repair(definition.replaceAll('\u00a0', ' '));
    const padding = paddingBefore(text, start);
    return [
      { text: padding + definition, isRepaired: false },
      { text: padding + mended, isRepaired: true },
    ];
  };
  return [
    ...startsOf(JSON_START).flatMap((start) => viewsOf(start, jsonEnd(text, start), (json) => json)),
    ...startsOf(XML_START).flatMap((start) => viewsOf(start, xmlEnd(text, start), repaired)),
  ];
}

/** Displayed XML has lost its escapes. Values get them back; the narrative cannot be mended, and holds no rule. */
function repaired(xml: string): string {
  const escape = (value: string): string =>
    value
      .replace(/&(?!(?:lt|gt|amp|quot|apos|#x?[\da-f]+);)/gi, '&amp;')
      .replaceAll('<', '&lt;')
      .replaceAll('"', '&quot;');
  return xml
    .replace(/<text>\s*<status[\s\S]*?(<\/text>|$)/g, blank)
    .replace(/(?<=\svalue=")[\s\S]*?(?="\s*\/?>\s*<|$)/g, escape);
}

function visibleText(html: string): string {
  return html
    .replace(/<br\s*\/?>/gi, '\n')
    .replace(/<[a-z/!][^<>]*>/gi, (tag) => tag.replace(/[^\n]/g, ''))
    .replace(/&(?:#(\d{1,6})|#x([\da-f]{1,5})|(\w+));/gi, (whole, decimal?: string, hex?: string, name?: string) => {
      if (name !== undefined) return ENTITIES.get(name) ?? whole;
      return String.fromCodePoint(decimal === undefined ? parseInt(hex ?? '', 16) : Number(decimal));
    });
}

function jsonEnd(text: string, start: number): number {
  let depth = 0;
  let isInString = false;
  for (let at = start; at < text.length; at += 1) {
    const character = text[at];
    if (character === '"') isInString = !isInString;
    else if (isInString) at += Number(character === '\\');
    else if (character === '{') depth += 1;
    else if (character === '}' && --depth === 0) return at + 1;
  }
  return text.length;
}

function xmlEnd(text: string, start: number): number {
  const end = text.indexOf(XML_END, start);
  return end < 0 ? text.length : end + XML_END.length;
}

function blank(text: string): string {
  return text.replace(/[^\r\n]/g, ' ');
}

function paddingBefore(page: string, start: number): string {
  const lineStart = page.lastIndexOf('\n', start) + 1;
  return page.slice(0, lineStart).replace(/[^\n]+/g, '') + ' '.repeat(start - lineStart);
}
