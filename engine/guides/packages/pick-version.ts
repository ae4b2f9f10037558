import { compareVersions, versionMatches } from '../canonical.ts';

/** The exact version, or else the newest that fits. A pre-release is taken only when no release fits. */
export function pickVersion(wanted: string, available: readonly string[]): string | undefined {
  if (available.includes(wanted)) return wanted;
  const fitting = available
    .filter((version) => wanted === 'latest' || versionMatches(wanted, version))
    .sort(compareVersions);
  return fitting.findLast((version) => !version.includes('-')) ?? fitting.at(-1);
}

/** Whether newer versions may come to fit. */
export function isOpenVersion(version: string): boolean {
  return version === 'latest' || /(^|\.)[xX*](\.|$)|^\d+(\.\d+)?$/.test(version);
}
