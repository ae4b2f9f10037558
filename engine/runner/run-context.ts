import type { FhirPathEngine } from '../fhir/fhirpath/fhirpath-engine.ts';
import type { Guide } from '../guides/guide.ts';
import type { Exchange } from '../results/result.ts';
import type { Features } from '../suites/features.ts';
import type { Fixture, Suite, Test } from '../suites/suite-schema.ts';
import type { Validator } from '../validation/validator.ts';
import type { Gateway } from './gateway.ts';
import type { MadeUp } from './made-up-values.ts';
import type { Named, Scope } from './scope.ts';
import type { IndexLag } from './steps/index-lag.ts';

/** What the user gives a run. Read-only tests start from `patients` and `searches`. */
export interface RunInputs {
  /** Ids, with or without `Patient/`. */
  patients?: readonly string[];
  /** Relative to the base URL, such as `Location?status=active`. */
  searches?: readonly string[];
  /** For `${input.name}`. */
  values?: Readonly<Record<string, string>>;
}

/** What all the tests of one run share. */
export interface RunContext {
  readonly suite: Suite;
  readonly guide: Guide;
  readonly inputs: RunInputs;
  readonly gateway: Gateway;
  readonly indexLag: IndexLag;
  readonly validator: Validator;
  readonly fhirpath: FhirPathEngine;
  /** What the server claims. */
  readonly offered: Features;
  /** What the guide demands with SHALL. */
  readonly required: ReadonlySet<string>;
  readonly fixtures: ReadonlyMap<string, Fixture>;
  /** False where the endpoint keeps no bodies: messages must then quote nothing from them. */
  readonly mayQuote: boolean;
  newScope(): Scope;
  newMadeUp(): MadeUp;
  /** Creates the shared fixture on first use. Throws `TestEnded` if the server will not have it. */
  shared(name: string): Promise<Named>;
  /** Does the work once in the run. Each key must always stand for the same type of value. */
  once<Value>(key: string, work: () => Promise<Value>): Promise<Value>;
}

export interface TestContext {
  readonly run: RunContext;
  readonly test: Test;
  readonly scope: Scope;
  /** The test's own exchanges. */
  readonly evidence: Exchange[];
  /** Exchanges made once for many tests, such as a twin's. */
  readonly borrowed: Exchange[];
  /** The names that its steps have given. They hide fixtures of the same name. */
  readonly ownNames: Set<string>;
  /** By reference, each resource as the test last wrote it. */
  readonly latest: Map<string, Named>;
  /** Whether a copy of a fixture has taken the test's own made-up values. Later copies get fresh ones. */
  hasSentCopy: boolean;
  /** When a step last wrote, by `performance.now()`. */
  writtenAt?: number;
}

/** Brings into the scope each shared fixture among these names. */
export async function bringIn(names: readonly string[], scope: Scope, run: RunContext): Promise<void> {
  const absent = [...new Set(names)].filter((name) => !scope.names.has(name) && run.fixtures.has(name));
  // All are awaited, so that none is still being created when the run cleans up.
  const outcomes = await Promise.allSettled(absent.map(async (name) => scope.names.set(name, await run.shared(name))));
  for (const outcome of outcomes) if (outcome.status === 'rejected') throw outcome.reason;
}
