const TOKEN =
  /\\Q[^]*?(?:\\E|$)|\\[pPx]\{[^}]*\}|\\[pP]\w|\\k<\w+>|\\u[\da-fA-F]{4}|\\x[\da-fA-F]{2}|\\c[A-Za-z]|\\0[0-7]{1,3}|\\[^]|\(\?(?:<?[=!]|<\w+>|>|[a-zA-Z-]*[:)])|(?:[*+?]|\{\d+(?:,\d*)?\})[?+]?|\[\^?|&&|[^]/gu;
const CLASS_TOKEN =
  /\\Q[^]*?(?:\\E|$)|\\[pPx]\{[^}]*\}|\\[pP]\w|\\u[\da-fA-F]{4}|\\x[\da-fA-F]{2}|\\c[A-Za-z]|\\0[0-7]{1,3}|\\[^]|\[\^?|&&|[^]/gu;

const CLASS_ESCAPES: Record<string, string> = {
  s: ' \\t-\\r',
  h: ' \\t\\xA0\\u1680\\u180e\\u2000-\\u200a\\u202f\\u205f\\u3000',
  v: '\\n-\\r\\x85\\u2028\\u2029',
};
const POSIX_CLASSES: Record<string, string> = {
  Alpha: 'a-zA-Z',
  Alnum: 'a-zA-Z0-9',
  Digit: '0-9',
  XDigit: '0-9a-fA-F',
  Lower: 'a-z',
  Upper: 'A-Z',
  Punct: '\\x21-\\x2f\\x3a-\\x40\\x5b-\\x60\\x7b-\\x7e',
  Graph: '\\x21-\\x7e',
  Print: '\\x20-\\x7e',
  Blank: ' \\t',
  Space: ' \\t-\\r',
  Cntrl: '\\x00-\\x1f\\x7f',
};
const OTHER_ESCAPES: Record<string, string> = {
  A: '(?<![^])',
  z: '(?![^])',
  Z: '(?=\\n?(?![^]))',
  R: '(?:\\r\\n|[\\n-\\r\\x85\\u2028\\u2029])',
  a: '\\x07',
  e: '\\x1b',
};

/** The pattern for RE2, whose syntax is nearly Java's. Undefined where RE2 would accept it but mean something else. */
export function toRe2Syntax(pattern: string): string | undefined {
  let depth = 0;
  let translated = '';
  for (const [token] of pattern.matchAll(CLASS_TOKEN)) {
    if (token.startsWith('[')) depth++;
    else if (token === ']' && depth > 0) depth--;
    if (depth > 1 || (depth > 0 && token === '&&') || /^\\[v1-9]/.test(token)) return undefined;
    translated += /^\\u\w{4}$/.test(token) ? `\\x{${token.slice(2)}}` : token;
  }
  return translated;
}

interface Group {
  /** Where it starts among the atoms written so far. */
  start: number;
  isAtomic: boolean;
  /** Inline flags such as `(?i)`, each open until the group ends. */
  flags: string[];
}

/** The pattern for a JavaScript RegExp with the `v` flag. Group n is named `gn`, as atomic groups add captures. */
export function toJavaScriptSyntax(pattern: string): string {
  const atoms: string[] = [];
  const outer: Group[] = [];
  let group: Group = { start: 0, isAtomic: false, flags: [] };
  let captures = 0;
  const atomic = (atom: string, name: number): string => `(?:(?=(?<a${name}>${atom}))\\k<a${name}>)`;
  const tokens = new RegExp(TOKEN);

  for (let match = tokens.exec(pattern); match; match = tokens.exec(pattern)) {
    const [token] = match;
    if (token.startsWith('[')) {
      const { text, end } = translateClass(pattern, match.index);
      atoms.push(text);
      tokens.lastIndex = end;
    } else if (/^\(\?.*\)$/.test(token)) {
      const flags = `${token.slice(0, -1).replaceAll(/[uUd]/g, '')}:`;
      group.flags.push(flags);
      atoms.push(flags);
    } else if (token.startsWith('(')) {
      outer.push(group);
      const isNamed = /^\(\?<\w/.test(token);
      group = { start: atoms.length, isAtomic: token === '(?>', flags: [] };
      if (token === '(' || isNamed) atoms.push(`(?<g${++captures}>`);
      else atoms.push(group.isAtomic ? '(?:' : token);
      if (isNamed) {
        atoms.push(token);
        group.flags.push('(?:');
      }
    } else if (token === ')') {
      const text = `${atoms.splice(group.start).join('')}${')'.repeat(group.flags.length + 1)}`;
      atoms.push(group.isAtomic ? atomic(text, match.index) : text);
      group = outer.pop() ?? group;
    } else if (token === '|') atoms.push(`${')'.repeat(group.flags.length)}|${group.flags.join('')}`);
    else if (/^([*+?]|\{.+\})\+$/.test(token)) atoms.push(atomic(`${atoms.pop()}${token.slice(0, -1)}`, match.index));
    else if (/^([*+?.^$]|\{\d)/.test(token)) atoms.push(token);
    else atoms.push(translateAtom(token));
  }
  return atoms.join('') + ')'.repeat(group.flags.length);
}

function translateClass(pattern: string, start: number): { text: string; end: number } {
  const tokens = new RegExp(CLASS_TOKEN);
  tokens.lastIndex = start;
  const opening = tokens.exec(pattern)?.[0];
  const operands = [''];
  for (let match = tokens.exec(pattern); match; match = tokens.exec(pattern)) {
    const [token] = match;
    const members = operands.pop() ?? '';
    if (token === ']' && members !== '') {
      return { text: `${opening}[${[...operands, members].join(']&&[')}]]`, end: tokens.lastIndex };
    }
    if (token === '&&') operands.push(members, '');
    else if (token.startsWith('[')) {
      const inner = translateClass(pattern, match.index);
      operands.push(members + inner.text);
      tokens.lastIndex = inner.end;
    } else {
      const isRange =
        token === '-' && !/^$|\]$|\\[dDwW]$|-\\u\{\w+\}$/.test(members) && pattern[tokens.lastIndex] !== ']';
      operands.push(members + (isRange ? '-' : translateAtom(token)));
    }
  }
  throw new SyntaxError('a character class is never closed');
}

function translateAtom(token: string): string {
  if (!token.startsWith('\\')) return literal(token);
  const letter = token.charAt(1);
  const rest = token.slice(2).replaceAll(/[{}]/g, '');
  const negation = /[A-Z]/.test(letter) ? '^' : '';
  if (letter === '') throw new SyntaxError('it ends in a backslash');
  if (letter === 'Q') return literal(token.slice(2).replace(/\\E$/, ''));
  if (letter === 'x') return `\\u{${rest}}`;
  if (letter === '0') return `\\u{${Number.parseInt(rest, 8).toString(16)}}`;
  if (/[1-9]/.test(letter)) return `\\k<g${letter}>`;
  if (letter === 'p' || letter === 'P') {
    if (Object.hasOwn(POSIX_CLASSES, rest)) return `[${negation}${POSIX_CLASSES[rest]}]`;
    const name = rest.replace(/^Is/, '');
    const isScript = name !== rest && name.length > 2 && !/^(Alphabetic|Letter|Lowercase|Uppercase)$/.test(name);
    return `\\${letter}{${isScript ? 'Script=' : ''}${name}}`;
  }
  const members = CLASS_ESCAPES[letter.toLowerCase()];
  if (members) return `[${negation}${members}]`;
  return OTHER_ESCAPES[letter] ?? (/[A-Za-z]/.test(letter) ? token : literal(token.slice(1)));
}

function literal(text: string): string {
  return text.replaceAll(/[^]/gu, (character) => `\\u{${character.codePointAt(0)?.toString(16)}}`);
}
