/** A definition found in a page. `text` is padded so that its lines and columns are those of the page. */
export interface EmbeddedDefinition {
  text: string;
  /** Whether a narrative was blanked out. Browsers mangle it when they show XML, and no rule lies in it. */
  lostNarrative: boolean;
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
  const json = startsOf(JSON_START).map((start) => ({
    text: inPlace(text, start, text.slice(start, jsonEnd(text, start))),
    lostNarrative: false,
  }));
  const xml = startsOf(XML_START).flatMap((start) => {
    const end = text.indexOf(XML_END, start);
    const whole = text.slice(start, end < 0 ? undefined : end + XML_END.length);
    const views = [{ text: inPlace(text, start, whole), lostNarrative: false }];
    const [from, to] = [whole.indexOf('<text>'), whole.indexOf('</text>') + '</text>'.length];
    if (from < 0 || to < from) return views;
    const stripped = whole.slice(0, from) + blank(whole.slice(from, to)) + whole.slice(to);
    return [...views, { text: inPlace(text, start, stripped), lostNarrative: true }];
  });
  return [...json, ...xml];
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

function blank(text: string): string {
  return text.replace(/[^\r\n]/g, ' ');
}

function inPlace(page: string, start: number, definition: string): string {
  const lineStart = page.lastIndexOf('\n', start) + 1;
  const lines = page.slice(0, lineStart).replace(/[^\n]+/g, '');
  // Browsers copy indentation as no-break spaces.
  const plain = definition.replace(/^[ \t\u00a0]+/gm, (indent) => ' '.repeat(indent.length));
  return lines + ' '.repeat(start - lineStart) + plain;
}
