import type { Expression } from '../../fhir/fhirpath/syntax-tree.ts';
import { asLiteral } from '../../suites/placeholders.ts';
import { codedAs } from '../instances/codes.ts';
import type { Part } from '../instances/part.ts';
import { withValues } from './comparisons.ts';
import { some } from './paths.ts';
import type { Pattern } from './regex-samples.ts';
import { unchanged } from './search.ts';
import type { Edit, Search } from './search.ts';

export const TEXT_TESTS = new Set(['matches', 'matchesFull', 'startsWith', 'endsWith', 'contains', 'memberOf']);

/** The part's text with nothing made up in it, so that it can be cut and tested. */
export function plainText({ value }: Part): string {
  return String(value)
    .replaceAll(/\$\{digits:(\d+)[^{}]*\}/g, (_, length: string) => '1'.padEnd(Number(length), '234567890'))
    .replaceAll(/\$\{uuid[^{}]*\}/g, '0b7a6f0e-5d1c-4c52-9a53-3d1f2a6c8e41')
    .replaceAll(/\$\{[^{}$]*\}/g, 'a1')
    .replaceAll('${$}', () => '$');
}

/** Texts close to this one, and then far from it. */
function nearTexts(text: string, type: string): string[] {
  if (type === 'date' || type === 'dateTime') {
    return [text, '2024-03-12T09:30:00Z', text.slice(0, 10), text.slice(0, 7), text.slice(0, 4), '1899-12-31'];
  }
  const flipped = text === text.toLowerCase() ? text.toUpperCase() : text.toLowerCase();
  const far = type === 'uri' || type === 'url' ? ['https://fhir-workbench.example/other', 'urn:oid:2.999.2'] : [];
  return [
    text,
    ...far,
    `${text}0`,
    text.slice(0, -1),
    `${text}-x`,
    `${text}#x`,
    flipped,
    `x${text}`,
    'x',
    '1',
    'a b',
    '-',
    '!',
  ];
}

function inValueSet(search: Search, valueSet: string, want: boolean): Edit {
  const { builder } = search;
  const { codes } = builder.sources;
  return (part) => {
    const found = want ? codes.membersOf(valueSet).values() : codes.outsiders(part.shape.bindings, valueSet);
    return [part, ...found.take(3).map((coding) => builder.refilled(part, codedAs(part.shape.type, coding)))];
  };
}

/** For the functions in `TEXT_TESTS`. */
export function testingText(
  search: Search,
  { name, input, args: [argument] }: Expression & { kind: 'call' },
  want: boolean,
  patternOf: (source: string, isWhole: boolean) => Pattern | undefined,
): Edit {
  if (argument?.kind !== 'literal') return unchanged;
  const { text: given } = argument;
  if (name === 'memberOf') return some(search, input, inValueSet(search, given, want));
  const pattern = name.startsWith('matches') ? patternOf(given, name === 'matchesFull') : undefined;
  const holds = (text: string): boolean => {
    if (name === 'startsWith') return text.startsWith(given);
    if (name === 'endsWith') return text.endsWith(given);
    return pattern ? pattern.matches(text) : text.includes(given);
  };
  const edit = withValues(search, (part) => {
    const text = plainText(part);
    const [own = '', ...near] = nearTexts(text, part.shape.type);
    // `Goal?` replaces the `Patient?` of `Patient?_id=1`, so that the rest keeps its sense.
    const rest = /\W$/.test(given) ? text.slice(text.indexOf(given.slice(-1)) + 1) : text;
    const joined = [
      `${given}${rest}`,
      `${text}${given}`,
      `${given}1`,
      `https://fhir-workbench.example/Patient/1${given}1`,
    ];
    const made = pattern?.samples ?? [...joined, text.replaceAll(given, '')];
    const others = (want ? [...made, ...near] : [...near, ...made]).filter(
      (each) => each !== '' && holds(each) === want,
    );
    return [...(holds(own) === want && part.value !== undefined ? [part.value] : []), ...asLiteral(others)];
  });
  return some(search, input, edit);
}
