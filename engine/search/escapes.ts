// In a search value `,`, `|` and `$` separate parts, unless a backslash comes first (search.html#escaping).

/** The parts keep their escapes, because they may be split again. */
export function splitUnescaped(text: string, separator: ',' | '|' | '$'): string[] {
  const parts: string[] = [];
  let start = 0;
  for (let index = 0; index < text.length; index++) {
    if (text[index] === '\\') index++;
    else if (text[index] === separator) {
      parts.push(text.slice(start, index));
      start = index + 1;
    }
  }
  return [...parts, text.slice(start)];
}

export function unescapeValue(text: string): string {
  return text.replaceAll(/\\([\\,|$])/g, '$1');
}

export function escapeValue(text: string): string {
  return text.replaceAll(/[\\,|$]/g, '\\$&');
}
