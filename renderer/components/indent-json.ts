const TOKEN = /"[^"\\]*(?:\\.[^"\\]*)*"|\{\s*\}|\[\s*\]|[{}[\],:]|[^\s"{}[\],:]+/g;
const DEEPEST_INDENT = 40;

/** Lays JSON out token by token: parsing and printing it would turn 1.50 into 1.5, and that is evidence. */
export function indentJson(text: string): string {
  try {
    JSON.parse(text);
  } catch {
    return text;
  }
  let depth = 0;
  const newLine = (change: number): string => `\n${'  '.repeat(Math.min((depth += change), DEEPEST_INDENT))}`;
  return (text.match(TOKEN) ?? [])
    .map((token) => {
      if (token === '{' || token === '[') return token + newLine(1);
      if (token === '}' || token === ']') return newLine(-1) + token;
      if (token === ',') return token + newLine(0);
      return token === ':' ? ': ' : token;
    })
    .join('');
}
