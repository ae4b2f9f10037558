import { FhirClient } from '../../engine/client/fhir-client.ts';
import type { Guide } from '../../engine/guides/guide.ts';
import type { TestResult } from '../../engine/results/result.ts';
import { runSuite } from '../../engine/runner/run-suite.ts';
import { type SandboxOptions, startSandbox } from '../../engine/sandbox/start-sandbox.ts';
import type { Suite } from '../../engine/suites/suite-schema.ts';

export async function runAt(url: string, guide: Guide, suite: Suite) {
  const client = new FhirClient({ url, auth: { mode: 'none' }, allowWrites: true });
  const results: TestResult[] = [];
  await runSuite({ suite, guide, client, onResult: (result) => void results.push(result) }).finally(() =>
    client.close(),
  );
  return results;
}

export async function runOnSandbox(guide: Guide, suite: Suite, options?: SandboxOptions) {
  const sandbox = await startSandbox(guide, options);
  return runAt(sandbox.url, guide, suite).finally(() => sandbox.close());
}

export function notPassed(results: TestResult[]) {
  return results
    .filter(({ status }) => status !== 'pass')
    .map(({ id, status, message }) => `${id} ${status}: ${message}`);
}
