import { isObject } from '../fhir/json-value.ts';

const WIDTH = 120;

function membersOf(value: unknown): [prefix: string, value: unknown][] | undefined {
  if (Array.isArray(value)) return value.map((item) => ['', item]);
  if (!isObject(value)) return undefined;
  return Object.entries(value)
    .filter(([, child]) => child !== undefined)
    .map(([key, child]) => [`${JSON.stringify(key)}: `, child]);
}

function oneLine(value: unknown, room: number): string | undefined {
  const members = membersOf(value);
  if (!members || members.length === 0) return JSON.stringify(value);
  const parts: string[] = [];
  let left = room - 2;
  for (const [prefix, child] of members) {
    const text = left > 0 ? oneLine(child, left - prefix.length) : undefined;
    if (text === undefined) return undefined;
    parts.push(prefix + text);
    left -= prefix.length + text.length + 2;
  }
  if (left < 0) return undefined;
  return Array.isArray(value) ? `[${parts.join(', ')}]` : `{ ${parts.join(', ')} }`;
}

function layOut(value: unknown, indent: string, prefix: string): string {
  const line = oneLine(value, WIDTH - indent.length - prefix.length - 1);
  if (line !== undefined) return indent + prefix + line;
  const [open, close] = Array.isArray(value) ? '[]' : '{}';
  const lines = (membersOf(value) ?? []).map(([key, child]) => layOut(child, `${indent}  `, key));
  return `${indent}${prefix}${open}\n${lines.join(',\n')}\n${indent}${close}`;
}

/** JSON as suite files hold it: indented, with whatever fits on one line kept on one line. */
export function suiteText(value: unknown): string {
  return `${layOut(value, '', '')}\n`;
}
