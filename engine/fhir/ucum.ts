import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { lazyModule } from './lazy-module.ts';

export const UCUM_SYSTEM = 'http://unitsofmeasure.org';

interface Table {
  config: string[];
  data: unknown[][];
}

interface Converter {
  convertUnitTo(from: string, value: number, to: string): { status: string; toVal: number | null };
}

const library = lazyModule<{ UcumLhcUtils: { getInstance(): Converter } }>('@lhncbc/ucum-lhc');

const ANNOTATION = /\{[!-z|~]*\}/g;
const SYMBOL = /(10[*^]|(?:[A-Za-z%'_]|\[[^[\]]*\])+)(?:[+-]?\d+)?/g;
/** Far beyond any real unit. The library's time to convert one grows steeply with its length. */
const LONGEST_UNIT = 500;

let symbols: Set<string> | undefined;

/**
 * Follows the grammar at https://ucum.org/ucum#section-Syntax-Rules over the library's tables. The library's own check
 * guesses at what was meant, and prints to standard output when a unit is malformed.
 */
export function isUcumUnit(unit: string): boolean {
  if (unit.length > LONGEST_UNIT) return false;
  const known = (symbols ??= readSymbols());
  // Each unit with its exponent becomes `u`, and each annotation a space, which leaves only the structure.
  const outline = unit
    .replaceAll(ANNOTATION, ' ')
    .replaceAll(SYMBOL, (_, symbol: string) => (known.has(symbol) ? 'u' : '?'));
  return !unit.includes(' ') && isTerm(outline.replace(/^\//, '').split(/[./]/));
}

function isTerm(components: string[]): boolean {
  let depth = 0;
  for (const component of components) {
    const [, opening, closing] = /^(\(*)(?:(?:u|\d+) ?| )((?:\) ?)*)$/.exec(component) ?? [];
    if (opening === undefined || closing === undefined) return false;
    depth += opening.length - closing.replaceAll(' ', '').length;
    if (depth < 0) return false;
  }
  return depth === 0;
}

function readSymbols(): Set<string> {
  // Read rather than required, because the library rewrites the copy in the module cache.
  const path = createRequire(import.meta.url).resolve('@lhncbc/ucum-lhc/data/ucumDefs.min.json');
  const { prefixes, units } = JSON.parse(readFileSync(path, 'utf8')) as { prefixes: Table; units: Table };
  const cell = ({ config }: Table, row: unknown[], column: string): unknown => row[config.indexOf(column)];
  const prefixCodes = prefixes.data.map((row) => String(cell(prefixes, row, 'code_')));
  const atoms = units.data.filter((row) => cell(units, row, 'source_') === 'UCUM');
  return new Set(
    atoms.flatMap((row) => {
      const takesPrefix = cell(units, row, 'isMetric_') || cell(units, row, 'isBase_');
      return ['', ...(takesPrefix ? prefixCodes : [])].map((prefix) => prefix + String(cell(units, row, 'csCode_')));
    }),
  );
}

/** Undefined if either is not a UCUM unit, or they measure different things. */
export function convertUnit(value: number, from: string, to: string): number | undefined {
  if (from === to) return value;
  if (!isUcumUnit(from) || !isUcumUnit(to)) return undefined;
  const { status, toVal } = library().UcumLhcUtils.getInstance().convertUnitTo(from, value, to);
  // Conversion factors are binary fractions, so the last digits are noise.
  return status === 'succeeded' && toVal !== null ? Number(toVal.toPrecision(13)) : undefined;
}
