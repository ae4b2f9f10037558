import type { FhirClient } from '../client/fhir-client.ts';
import type { Resource } from '../fhir/json-value.ts';
import type { Guide } from '../guides/guide.ts';
import { featuresOf } from '../suites/features.ts';
import type { Suite } from '../suites/suite-schema.ts';
import { Validator } from '../validation/validator.ts';
import { Gateway } from './gateway.ts';
import { MadeUpValues } from './made-up-values.ts';
import { preflight } from './preflight.ts';
import type { RunContext, RunInputs } from './run-context.ts';
import { runJobs, type Job, type RunEnding, type RunHooks } from './run-loop.ts';
import { runTest } from './run-test.ts';
import { Scope } from './scope.ts';
import { selectTests, type Selection } from './select-tests.ts';
import { sharedFixture } from './shared-fixtures.ts';
import { IndexLag } from './steps/index-lag.ts';
import type { Ledger } from './writes/ledger.ts';

interface RunOptions extends RunHooks {
  suite: Suite;
  guide: Guide;
  client: FhirClient;
  /** What `preflight` gave, if the caller has called it. */
  capabilities?: Resource;
  selection?: Selection;
  inputs?: RunInputs;
}

/** Neighbouring tests wait for the same twin or fixture, so it takes several for each connection to keep all busy. */
const TESTS_PER_CONNECTION = 6;

function contextOf(options: RunOptions, capabilities: Resource, ledger: Ledger, signal: AbortSignal): RunContext {
  const { suite, guide, client, inputs = {} } = options;
  const offered = featuresOf(capabilities);
  const format = offered.has('format xml') && !offered.has('format json') ? 'xml' : 'json';
  const madeUp = new MadeUpValues(ledger.token);
  const values = { token: ledger.token, baseUrl: client.baseUrl, inputs: new Map(Object.entries(inputs.values ?? {})) };
  const validator = new Validator(guide.definitions);
  const done = new Map<string, Promise<unknown>>();
  const run: RunContext = {
    suite,
    guide,
    inputs,
    gateway: new Gateway(client, ledger, guide.definitions.model, signal, format),
    indexLag: new IndexLag(signal),
    validator,
    fhirpath: validator.fhirpath,
    offered,
    required: new Set(suite.manifest.requires.filter(({ level }) => level === 'SHALL').map(({ feature }) => feature)),
    fixtures: new Map(suite.fixtures.map((fixture) => [fixture.name, fixture])),
    mayQuote: client.settings.keepBodies !== false,
    newScope: () => new Scope(values, madeUp.newScope()),
    newMadeUp: () => madeUp.newScope(),
    shared: (name) => sharedFixture(name, run),
    once<Value>(key: string, work: () => Promise<Value>) {
      if (!done.has(key)) done.set(key, work());
      return done.get(key) as Promise<Value>;
    },
  };
  return run;
}

/** Runs the selected tests and deletes what they created. Throws a `WorkbenchError` if none could be run. */
export async function runSuite(options: RunOptions): Promise<RunEnding> {
  const { suite, guide, client, signal } = options;
  const tests = selectTests(suite, options.selection);
  const capabilities = options.capabilities ?? (await preflight(client, guide.fhirVersion, signal));
  return runJobs({
    ...options,
    clients: [client],
    parallelism: client.concurrency === 1 ? 1 : client.concurrency * TESTS_PER_CONNECTION,
    *jobs(ledger, cancelled): Iterable<Job> {
      const run = contextOf(options, capabilities, ledger, cancelled);
      for (const test of tests) yield async (report) => report(await runTest(test, run));
    },
  });
}
