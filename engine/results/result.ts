export const STATUSES = ['pass', 'fail', 'warn', 'skip', 'inconclusive', 'error'] as const;
export type Status = (typeof STATUSES)[number];

export const LEVELS = ['SHALL', 'SHOULD', 'MAY'] as const;
export type Level = (typeof LEVELS)[number];

export const TEST_KINDS = [
  'capability',
  'example',
  'rule',
  'round-trip',
  'rest',
  'search',
  'bundle',
  'message',
  'read-only',
  'testscript',
] as const;
export type TestKind = (typeof TEST_KINDS)[number];

/** Why the test exists: a rule of the guide, or a section of a specification. */
export interface TestSource {
  rule?: string;
  url?: string;
  /** The demand in words. */
  text?: string;
  /** An invariant's FHIRPath. */
  expression?: string;
}

export interface HttpMessage {
  /** Lower-case names, with secrets masked. */
  headers: Record<string, string>;
  body?: string;
}

/** One request and its answer, safe to store: no credential is left in it. */
export interface Exchange {
  /** What the request was for, such as "Create the valid twin". */
  label: string;
  request: HttpMessage & { method: string; url: string };
  response?: HttpMessage & { status: number };
  /** Why there is no response. */
  failure?: string;
  durationMs: number;
}

/** An element that did not come back as it was sent. Values are JSON text. */
export interface Difference {
  path: string;
  sent?: string;
  returned?: string;
}

export interface TestResult {
  id: string;
  title: string;
  kind: TestKind;
  level: Level;
  status: Status;
  message: string;
  source: TestSource;
  /** The canonical URL of the profile under test. */
  profile?: string;
  /** A short phrase with no ids or values in it, the same for all results that one fix would mend. */
  cause?: string;
  expected?: string;
  received?: string;
  /** What was done to the valid instance to make it break the rule. */
  change?: string;
  differences?: Difference[];
  durationMs: number;
  exchanges: Exchange[];
}

/** A resource that a run made on a server, kept on record until it is deleted. */
export interface CreatedResource {
  type: string;
  id: string;
  /** The server's base URL; a TestScript can write to several. */
  baseUrl: string;
}

/** Whether this result keeps a server from conforming. */
export function blocksConformance(result: Pick<TestResult, 'level' | 'status'>): boolean {
  return result.level === 'SHALL' && ['fail', 'inconclusive', 'error'].includes(result.status);
}
