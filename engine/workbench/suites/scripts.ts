import { statSync } from 'node:fs';
import { join } from 'node:path';
import { WorkbenchError } from '../../base/workbench-error.ts';
import { readTextFile } from '../../fhir/decode-text.ts';
import { selectTests, type Selection } from '../../runner/select-tests.ts';
import { runScripts } from '../../runner/testscript/run-scripts.ts';
import { loadScripts } from '../../suites/testscript/load-scripts.ts';
import type { SuiteDetail } from '../api/suite-views.ts';
import { openGuide } from '../guides/open-guide.ts';
import type { Job } from '../jobs.ts';
import type { RunRequest } from '../runs/run-request.ts';
import type { Runnable } from '../runs/runnable.ts';
import type { Workspace } from '../workspace.ts';
import type { SuiteLocation } from './locate-suite.ts';

export function scriptsDetail({ id, path }: SuiteLocation): SuiteDetail {
  const { name, tests, variables, destinations } = loadScripts(path);
  return {
    id,
    name,
    origin: 'testscript',
    testCount: tests.length,
    tests: tests.map((test) => ({
      id: test.id,
      title: test.title,
      kind: test.kind,
      level: test.level,
      enabled: true,
      authored: false,
    })),
    rules: [],
    guideFaults: [],
    variables,
    destinations,
  };
}

/** The whole script that holds the test. */
export function scriptText(path: string, testId: string | undefined): string {
  const { scripts, refused } = loadScripts(path);
  const holder =
    scripts.find(({ tests }) => tests.some(({ id }) => id === testId)) ?? refused.find(({ id }) => id === testId);
  if (!holder) throw new WorkbenchError('These TestScripts have no such test.', 'Choose one from their list.');
  return readTextFile(statSync(path).isDirectory() ? join(path, holder.file) : path);
}

export async function runnableScripts(
  workspace: Workspace,
  { id, path }: SuiteLocation,
  { guideSources = [], variables }: RunRequest,
  selection: Selection,
  job: Job,
): Promise<Runnable> {
  const scripts = loadScripts(path);
  const open = await openGuide(workspace, guideSources, job);
  const guide = guideSources.length > 0 ? open.guide : undefined;
  return {
    suite: { name: scripts.name, hash: scripts.hash, source: id },
    gaps: { uncoveredRules: [], switchedOff: [], guideFaults: [] },
    open,
    fhirVersion: guide?.fhirVersion,
    plannedTests: selectTests(scripts, selection).length,
    run: ({ client, others, capabilities }, hooks) =>
      runScripts({ scripts, clients: [client, ...others], guide, capabilities, variables, selection, ...hooks }),
  };
}
