import { onTestFinished } from 'vitest';
import type { FhirClient } from '../../../engine/client/fhir-client.ts';
import { loadGuide } from '../../../engine/guides/load-guide.ts';
import type { TestResult } from '../../../engine/results/result.ts';
import { runScripts, type ScriptRunOptions } from '../../../engine/runner/testscript/run-scripts.ts';
import { startSandbox } from '../../../engine/sandbox/start-sandbox.ts';
import { loadScripts } from '../../../engine/suites/testscript/load-scripts.ts';
import { clientOf, get, STATEMENT } from '../../client/local-server.ts';
import { folderWith } from '../../suites/testscript/script-files.ts';

const core = await loadGuide([], { fhirVersion: '4.0', offline: true });

export async function sandboxClient(options: Parameters<typeof startSandbox>[1] = {}, allowWrites = true) {
  const sandbox = await startSandbox(core, options);
  onTestFinished(() => sandbox.close());
  return clientOf(sandbox.url, { allowWrites });
}

export async function patientsOn(client: FhirClient): Promise<number> {
  return JSON.parse((await client.send(get('Patient'))).response!.body).total;
}

/** Runs the scripts among these files, or at this path. */
export async function run(
  files: Record<string, unknown> | string,
  clients: FhirClient[],
  options: Partial<ScriptRunOptions> = {},
) {
  const results: TestResult[] = [];
  const scripts = loadScripts(typeof files === 'string' ? files : folderWith(files));
  const ending = await runScripts({
    scripts,
    clients,
    capabilities: STATEMENT,
    onResult: (result) => results.push(result),
    ...options,
  });
  return {
    results,
    ending,
    statuses: results.map(({ status }) => status),
    messages: results.map(({ message }) => message),
  };
}
