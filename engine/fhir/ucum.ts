import { lazyModule } from './lazy-module.ts';

export const UCUM_SYSTEM = 'http://unitsofmeasure.org';

interface UcumUtilities {
  validateUnitString(unit: string): { status: string; ucumCode: string | null };
  convertUnitTo(from: string, value: number, to: string): { status: string; toVal: number | null };
}

const library = lazyModule<{ UcumLhcUtils: { getInstance(): UcumUtilities } }>('@lhncbc/ucum-lhc');

export function isUcumUnit(unit: string): boolean {
  // The library looks units up in plain objects, where it would find `constructor`.
  if (!/^[!-~]+$/.test(unit) || unit.split(/[./()]/).some((atom) => atom in {})) return false;
  const { status, ucumCode } = library().UcumLhcUtils.getInstance().validateUnitString(unit);
  return status === 'valid' && ucumCode !== null;
}

/** Undefined if either is not a UCUM unit, or they measure different things. */
export function convertUnit(value: number, from: string, to: string): number | undefined {
  if (from === to) return value;
  if (!isUcumUnit(from) || !isUcumUnit(to)) return undefined;
  const { status, toVal } = library().UcumLhcUtils.getInstance().convertUnitTo(from, value, to);
  // Conversion factors are binary fractions, so the last digits are noise.
  return status === 'succeeded' && toVal !== null ? Number(toVal.toPrecision(13)) : undefined;
}
