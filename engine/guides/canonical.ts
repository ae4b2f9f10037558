export const CORE_STRUCTURE_BASE = 'http://hl7.org/fhir/StructureDefinition/';

export function splitCanonical(canonical: string): { url: string; version: string | undefined } {
  const bar = canonical.indexOf('|');
  if (bar < 0) return { url: canonical, version: undefined };
  return { url: canonical.slice(0, bar), version: canonical.slice(bar + 1) || undefined };
}

/** A bare type name stands for the core definition of that type. */
export function structureCanonical(canonicalOrType: string): string {
  return canonicalOrType.includes(':') ? canonicalOrType : CORE_STRUCTURE_BASE + canonicalOrType;
}

/** Whether `actual` is the version asked for, which may leave parts out or open: `1.2`, `1.2.x`, `1.*`. */
export function versionMatches(wanted: string, actual: string | undefined): boolean {
  if (actual === undefined) return false;
  const parts = actual.split('.');
  return wanted.split('.').every((part, index) => part === parts[index] || /^[xX*]$/.test(part));
}

/** Orders oldest first. Versions in FHIR need not follow SemVer, so runs of digits compare as numbers. */
export function compareVersions(left = '', right = ''): number {
  const [leftRelease = '', ...leftLabel] = left.split('-');
  const [rightRelease = '', ...rightLabel] = right.split('-');
  return (
    compareNaturally(leftRelease, rightRelease) ||
    Number(leftLabel.length === 0) - Number(rightLabel.length === 0) ||
    compareNaturally(leftLabel.join('-'), rightLabel.join('-'))
  );
}

function compareNaturally(left: string, right: string): number {
  const pad = (text: string): string => text.replace(/\d+/g, (digits) => digits.padStart(20, '0'));
  return compareText(pad(left), pad(right));
}

/** The same order in every locale. */
export function compareText(left: string, right: string): number {
  return left < right ? -1 : Number(left > right);
}
