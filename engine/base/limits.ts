const MEBIBYTE = 1024 * 1024;

/** Bounds on untrusted input. docs/limits.md states each one. */
export const LIMITS = {
  fileBytes: 128 * MEBIBYTE,
  archiveBytes: 512 * MEBIBYTE,
  unpackedBytes: 1024 * MEBIBYTE,
  archiveEntries: 100_000,
  responseBytes: 64 * MEBIBYTE,
  registrySilenceMilliseconds: 30_000,
  snapshotElements: 50_000,
  nestingDepth: 200,
  formatProblems: 1000,
  /** Of each severity, for one resource. */
  findings: 20_000,
  /** References followed in a row while checking that their targets conform to profiles. */
  referenceDepth: 40,
  pages: 200,
  /** How long after a write a search may still miss it. */
  indexingMilliseconds: 5000,
  surveyedResources: 1000,
  surveyedReferences: 100,
  searchChainLinks: 50,
  sandboxRequestBytes: 32 * MEBIBYTE,
  sandboxPageSize: 1000,
  redirects: 5,
  retryAfterSeconds: 120,
  expressionMilliseconds: 5000,
  expressionItems: 2_000_000,
  expressionCharacters: 32 * MEBIBYTE,
  regexMilliseconds: 1000,
  terminologyMilliseconds: 30_000,
} as const;

export function describeBytes(bytes: number): string {
  return `${Math.round(bytes / MEBIBYTE)} MiB`;
}
