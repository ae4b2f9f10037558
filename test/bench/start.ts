import { execFileSync } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { installedPath } from '../../engine/base/installation.ts';
import { loadGuide } from '../../engine/guides/load-guide.ts';
import { elapsedMs, median } from './timing.ts';

const MEDPLUM = `
  import { readFileSync } from 'node:fs';
  import { indexStructureDefinitionBundle, validateResource } from '@medplum/core';
  import { readJson } from '@medplum/definitions';
  for (const name of ['types', 'resources']) indexStructureDefinitionBundle(readJson('fhir/r4/profiles-' + name + '.json'));
  validateResource(JSON.parse(readFileSync(process.argv[1], 'utf8')));`;

export async function measure() {
  const source = process.env.FHIR_WORKBENCH_BENCH_GUIDE ?? 'lmdi';
  const guide = await loadGuide([source], { offline: true });
  const folder = mkdtempSync(join(tmpdir(), 'fhir-workbench-bench-'));
  const file = join(folder, 'patient.json');
  writeFileSync(
    file,
    JSON.stringify(guide.examples.find(({ resource }) => resource.resourceType === 'Patient').resource),
  );
  const env = { ...process.env, FHIR_WORKBENCH_HOME: folder, FHIR_WORKBENCH_OFFLINE: '1' };
  const time = (node, ...args) => elapsedMs(() => execFileSync(node, args, { env, stdio: 'ignore' }));
  const validate = [installedPath('bin', 'fhir-workbench.js'), 'validate', file, '--ig', source];
  try {
    // The first start imports the guide.
    time(process.execPath, ...validate);
    const rounds = Array.from({ length: 9 }, () => [
      time(process.execPath, '--input-type=module', '--eval', MEDPLUM, file),
      time(process.execPath, ...validate),
      time(process.env.npm_node_execpath ?? process.execPath, ...validate),
    ]);
    const [baseline, direct, launched] = [0, 1, 2].map((column) => median(rounds.map((round) => round[column])));
    return Object.entries({ 'on Node 24': direct, "from the host's Node": launched }).map(([how, ms]) => ({
      name: `Start and validate one Patient against ${guide.name}, ${how}`,
      measured: `${ms.toFixed(0)} ms (${(ms / baseline).toFixed(2)} of the baseline)`,
      baseline: `${baseline.toFixed(0)} ms`,
      target: 'a third',
      met: ms <= baseline / 3,
    }));
  } finally {
    rmSync(folder, { recursive: true });
  }
}
