import { FhirPathError } from './fhirpath-error.ts';

export interface Token {
  kind: 'word' | 'quotedWord' | 'string' | 'number' | 'moment' | 'symbol' | 'end';
  /** Without quotes or escapes. */
  text: string;
  offset: number;
}

const TIME = String.raw`\d\d(?::\d\d(?::\d\d(?:\.\d+)?)?)?`;
const PATTERNS: [Token['kind'] | 'space', RegExp][] = [
  ['space', /\s+|\/\/.*|\/\*[^]*?\*\//y],
  ['word', /\$?[A-Za-z_]\w*/y],
  ['symbol', /<=|>=|!=|!~|[-+*/&|=~<>.,()[\]{}%]/y],
  ['string', /'[^'\\]*(?:\\[^][^'\\]*)*'/y],
  ['quotedWord', /`[^`\\]*(?:\\[^][^`\\]*)*`/y],
  ['number', /\d+(?:\.\d+|L)?/y],
  [
    'moment',
    new RegExp(String.raw`@(?:T${TIME}|\d{4}(?:-\d\d(?:-\d\d)?)?(?:T(?:${TIME}(?:Z|[+-]\d\d:\d\d)?)?)?)`, 'y'),
  ],
];
const ESCAPES: Record<string, string> = { r: '\r', n: '\n', t: '\t', f: '\f' };

export function tokenize(source: string): Token[] {
  const tokens: Token[] = [];
  for (let offset = 0; offset < source.length;) {
    const [kind, pattern] = PATTERNS.find(([, each]) => ((each.lastIndex = offset), each.test(source))) ?? [];
    if (!kind || !pattern) {
      const fault = /['`]/.test(source.charAt(offset)) ? 'A quote is never closed' : `Unexpected ${source[offset]}`;
      throw new FhirPathError(`${fault} at character ${offset + 1}.`);
    }
    const text = source.slice(offset, pattern.lastIndex);
    const isQuoted = kind === 'string' || kind === 'quotedWord';
    if (kind !== 'space') tokens.push({ kind, text: isQuoted ? unescape(text.slice(1, -1)) : text, offset });
    offset += text.length;
  }
  return tokens;
}

/** An escape that FHIRPath does not define keeps its backslash: authors who write `'\d'` mean the regular expression. */
function unescape(text: string): string {
  return text.replaceAll(/\\(u[\da-fA-F]{4}|['"`\\/rntf])/g, (_, escape: string) =>
    escape.length > 1 ? String.fromCharCode(Number.parseInt(escape.slice(1), 16)) : (ESCAPES[escape] ?? escape),
  );
}
