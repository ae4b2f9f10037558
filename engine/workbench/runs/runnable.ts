import { WorkbenchError } from '../../base/workbench-error.ts';
import type { FhirClient } from '../../client/fhir-client.ts';
import type { Resource } from '../../fhir/json-value.ts';
import type { FhirVersion } from '../../fhir/versions.ts';
import type { RunPlan, SuiteGaps } from '../../results/run-record.ts';
import type { RunEnding, RunHooks } from '../../runner/run-loop.ts';
import { runSuite } from '../../runner/run-suite.ts';
import { selectTests, type Selection } from '../../runner/select-tests.ts';
import { readSuite } from '../../suites/read-suite.ts';
import { suiteHash } from '../../suites/suite-hash.ts';
import type { Manifest } from '../../suites/suite-schema.ts';
import { openGuide, type OpenGuide } from '../guides/open-guide.ts';
import type { Job } from '../jobs.ts';
import { gapsOfSuite, reductionsOf } from '../suites/coverage.ts';
import type { SuiteLocation } from '../suites/locate-suite.ts';
import type { Workspace } from '../workspace.ts';
import type { RunRequest } from './run-request.ts';

export interface Servers {
  client: FhirClient;
  capabilities: Resource;
  /** For a TestScript's destinations 2 and up. */
  others: FhirClient[];
}

/** A generated suite or a set of TestScripts, ready to run. */
export interface Runnable {
  suite: RunPlan['suite'];
  gaps: SuiteGaps;
  rejectionLevel?: 'SHALL' | 'SHOULD';
  open: OpenGuide;
  guideChanged?: boolean;
  /** Undefined where any release will do. */
  fhirVersion: FhirVersion | undefined;
  plannedTests: number;
  run(servers: Servers, hooks: RunHooks): Promise<RunEnding>;
}

async function guideOfSuite(
  workspace: Workspace,
  { guide }: Manifest,
  job: Job,
  sources = guide.sources,
): Promise<OpenGuide> {
  try {
    return await openGuide(workspace, sources, { ...job, fhirVersion: guide.fhirVersion });
  } catch (error) {
    if (!(error instanceof WorkbenchError) || sources !== guide.sources) throw error;
    throw new WorkbenchError(
      `The suite's guide, ${guide.name}, cannot be opened. ${error.problem}`,
      'Put the guide back, name its new place with --ig, or generate the suite again.',
    );
  }
}

export async function runnableSuite(
  workspace: Workspace,
  location: SuiteLocation,
  { guideSources, patientIds, searches, variables }: RunRequest,
  selection: Selection,
  job: Job,
): Promise<Runnable> {
  const suite = readSuite(location.path);
  const { manifest } = suite;
  const plannedTests = selectTests(suite, selection).length;
  const open = await guideOfSuite(workspace, manifest, job, guideSources);
  const inputs = { patients: patientIds, searches, values: variables };
  return {
    suite: { name: manifest.name, hash: suiteHash(suite), source: location.id, reductions: reductionsOf(suite) },
    gaps: gapsOfSuite(suite),
    rejectionLevel: manifest.options.rejectionLevel,
    open,
    guideChanged: manifest.guide.hash !== undefined && manifest.guide.hash !== open.guide.hash,
    fhirVersion: manifest.guide.fhirVersion,
    plannedTests,
    run: ({ client, capabilities }, hooks) =>
      runSuite({ suite, guide: open.guide, client, capabilities, selection, inputs, ...hooks }),
  };
}
