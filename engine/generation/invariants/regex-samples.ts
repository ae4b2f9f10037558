import RandExp from 'randexp';
import { compileRegex, RegexError } from '../../fhir/regex.ts';
import type { Regex } from '../../fhir/regex.ts';

const ATTEMPTS = 30;
const SAMPLES = 4;
const LONGEST = 2000;
const CLASSES: Record<string, string> = {
  L: 'A-Za-z',
  Lu: 'A-Z',
  Ll: 'a-z',
  Alpha: 'A-Za-z',
  Upper: 'A-Z',
  Lower: 'a-z',
};

/** Near enough for sampling: each sample is then tested against the real pattern. */
function simplified(pattern: string): string {
  let isInClass = false;
  return pattern
    .replaceAll(/\(\?[a-z]+\)|\\[AzZ]/g, '')
    .replaceAll(/(?<!\\)([*+?}])\+/g, '$1')
    .replaceAll(/\\p\{(\w+)\}|\\.|[[\]]/g, (token, name?: string) => {
      if (token === '[' || token === ']') isInClass = token === '[';
      if (name === undefined) return token;
      const range = Object.hasOwn(CLASSES, name) ? CLASSES[name] : '0-9';
      return isInClass ? `${range}` : `[${range}]`;
    });
}

/** Whether sampling could make an enormous text, as `(a{999}){999}` would. */
function isExplosive(pattern: string): boolean {
  const counts = [...pattern.matchAll(/\)\{(\d+)|\{(\d{5,})/g)].map(([, group, long]) => Number(group ?? long) || 1);
  const nesting = pattern.match(/\)[*+]/g)?.length ?? 0;
  return counts.reduce((product, count) => product * count, 1) > LONGEST || nesting > 12;
}

export interface Pattern {
  matches(text: string): boolean;
  /** The same each time. */
  samples: string[];
}

function samplesOf(pattern: string, matches: (text: string) => boolean): string[] {
  if (isExplosive(pattern)) return [];
  let generator: RandExp;
  try {
    generator = new RandExp(simplified(pattern));
  } catch {
    return [];
  }
  let state = 1;
  generator.max = 4;
  generator.randInt = (low, high) => {
    state = (state * 48_271) % 2_147_483_647;
    return low + (state % (high - low + 1));
  };
  const samples = new Set<string>();
  const drawn = Array.from({ length: ATTEMPTS }, () => generator.gen());
  // Plain letters and digits are valid in more types than punctuation is.
  const oddness = (text: string): number => text.replaceAll(/\w/g, '').length + (text.length < 3 ? 100 : 0);
  for (const text of drawn.sort((first, second) => oddness(first) - oddness(second))) {
    if (samples.size < SAMPLES && text !== '' && text.length <= LONGEST && matches(text)) samples.add(text);
  }
  return [...samples];
}

/** Undefined for a pattern that is not valid. */
export function readPattern(pattern: string, isWhole: boolean): Pattern | undefined {
  let regex: Regex;
  const matches = (text: string): boolean => {
    try {
      return isWhole ? regex.testWhole(text) : regex.test(text);
    } catch (error) {
      if (error instanceof RegexError) return false;
      throw error;
    }
  };
  try {
    regex = compileRegex(pattern);
  } catch (error) {
    if (error instanceof RegexError) return undefined;
    throw error;
  }
  return { matches, samples: samplesOf(pattern, matches) };
}
