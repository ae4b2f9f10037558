import type { FhirClient } from '../../client/fhir-client.ts';
import { type Resource, stringOf } from '../../fhir/json-value.ts';

import { fhirVersionOf } from '../../fhir/versions.ts';
import { coreDefinitions } from '../../guides/core/core-definitions.ts';
import type { Guide } from '../../guides/guide.ts';
import type { Exchange, TestResult } from '../../results/result.ts';
import { type Features, featuresOf } from '../../suites/features.ts';
import type { ListedTest, ScriptSet } from '../../suites/testscript/load-scripts.ts';
import { loadsData } from '../../suites/testscript/find-scripts.ts';
import type { Script } from '../../suites/testscript/script.ts';
import { Validator } from '../../validation/validator.ts';
import { Gateway } from '../gateway.ts';
import { preflight } from '../preflight.ts';
import { type Job, type RunEnding, type RunHooks, runJobs } from '../run-loop.ts';
import { type Selection, selectTests } from '../select-tests.ts';
import { whyInapplicable } from './applicability.ts';
import { GeneratedValues } from './generated-values.ts';

import { type Outcome, withoutData } from './outcome.ts';
import { ScriptRun } from './script-run.ts';
import type { ScriptServices } from './script-state.ts';

export interface ScriptRunOptions extends RunHooks {
  scripts: ScriptSet;
  /** Destination 1 first. */
  clients: readonly FhirClient[];
  /** Where the scripts' profiles are found. By default, the core release that the server speaks. */
  guide?: Guide;
  /** Destination 1's CapabilityStatement, if it has been fetched already. */
  capabilities?: Resource;
  variables?: Readonly<Record<string, string>>;
  selection?: Selection;
}

interface Plan {
  services: ScriptServices;
  offered: Features;
  inputs: ReadonlyMap<string, string>;
  chosen: ReadonlySet<string>;
  hasEnded: () => boolean;
  /** Why a script that loads data for the others did not. */
  unloaded?: Outcome;
}

function resultOf(
  { id, title, kind, level }: ListedTest,
  outcome: Outcome,
  details: Partial<TestResult> = {},
): TestResult {
  return { id, title, kind, level, source: {}, durationMs: 0, exchanges: [], ...details, ...outcome };
}

/** A test may build on those before it, so they run even when they are not chosen; only the chosen are reported. */
function scriptJob(script: Script, plan: Plan): Job {
  const { services, offered, inputs, chosen, hasEnded } = plan;
  const upToLast = script.tests.slice(0, script.tests.findLastIndex(({ id }) => chosen.has(id)) + 1);
  const tests = script.isExported ? upToLast.filter(({ id }) => chosen.has(id)) : upToLast;
  return async (report) => {
    const run = new ScriptRun(script, services, inputs);
    const { unloaded } = plan;
    const inapplicable = whyInapplicable(script, offered, services.validator.model);
    const setupEvidence: Exchange[] = [];
    const blocked = inapplicable ?? (await run.setUp(setupEvidence));
    for (const test of tests) {
      if (hasEnded() && !blocked) return;
      const start = performance.now();
      const evidence: Exchange[] = [];
      const outcome = withoutData(blocked ?? (await run.runTest(test, evidence)), unloaded);
      if (loadsData(script.file) && outcome.status !== 'pass' && outcome.status !== 'warn') {
        plan.unloaded ??= { ...outcome, message: `${script.file} did not load its data.` };
      }
      const exchanges = outcome.status === 'pass' && test !== tests[0] ? evidence : [...setupEvidence, ...evidence];
      const details = {
        source: { url: script.url, text: test.description },
        exchanges,
        durationMs: performance.now() - start,
      };
      if (chosen.has(test.id)) report(resultOf(test, outcome, details));
    }
    if (!inapplicable && !hasEnded()) await run.tearDown();
  };
}

/** Runs TestScripts under the same rules as a suite: the write permission, the ledger and the clean-up. */
export async function runScripts(options: ScriptRunOptions): Promise<RunEnding> {
  const { scripts: set, clients, guide } = options;
  const chosen = new Set(selectTests(set, options.selection).map(({ id }) => id));
  const statements = options.capabilities ? [options.capabilities] : [];
  const release = (): Guide['fhirVersion'] | undefined =>
    guide?.fhirVersion ?? fhirVersionOf(stringOf(statements[0]?.fhirVersion) ?? '');
  for (const client of clients.slice(statements.length))
    statements.push(await preflight(client, release(), options.signal));
  const validator = new Validator(guide?.definitions ?? coreDefinitions(release() ?? '4.0'));
  const features = statements.map(featuresOf);
  const scripts = set.scripts.filter(({ tests }) => tests.some(({ id }) => chosen.has(id)));
  return runJobs({
    ...options,
    // Other people's scripts use fixed ids, and one may load the data for the next.
    parallelism: scripts.every(({ isExported }) => isExported) ? (clients[0]?.concurrency ?? 1) : 1,
    *jobs(ledger, signal) {
      const gateways = clients.map((client, index) => {
        const speaksOnlyXml = features[index]?.has('format xml') && !features[index].has('format json');
        return new Gateway(client, ledger, validator.model, signal, speaksOnlyXml ? 'xml' : 'json');
      });
      const plan: Plan = {
        services: { gateways, validator, generated: new GeneratedValues(ledger.token), scripts: set.scripts },
        offered: features[0] ?? new Map(),
        inputs: new Map(Object.entries(options.variables ?? {})),
        chosen,
        hasEnded: () => signal.aborted || clients.some((client) => client.halted),
      };
      for (const script of set.refused.filter(({ id }) => chosen.has(id))) {
        const message = `${script.problem} ${script.remedy}`;
        yield async (report) =>
          report(resultOf(script, { status: 'error', cause: 'A script cannot be loaded', message }));
      }
      for (const script of scripts) yield scriptJob(script, plan);
    },
  });
}
