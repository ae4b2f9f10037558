import { existsSync, globSync, readFileSync } from 'node:fs';
import { runToEnd } from '../bin/runtime.js';
import { installedPath } from '../engine/base/installation.ts';
import { buildAll } from './launch/build-all.ts';
import { electronIn, findOnPath, hasDisplay } from './launch/programs.ts';

const chromium = process.env.FHIR_WORKBENCH_CHROMIUM ?? findOnPath('chromium', 'chromium-browser', 'google-chrome');
const downloaded = installedPath('node_modules', 'electron', 'dist');
const electron = process.env.FHIR_WORKBENCH_ELECTRON ?? downloaded;
const xvfb = findOnPath('xvfb-run');

const leftOut = [
  { folder: 'test/e2e/browser', lacking: !chromium && 'Chromium (on PATH, or named by FHIR_WORKBENCH_CHROMIUM)' },
  {
    folder: 'test/e2e/desktop',
    lacking:
      (!existsSync(electronIn(electron)) && 'an Electron runtime (its folder named by FHIR_WORKBENCH_ELECTRON)') ||
      (!xvfb && !hasDisplay() && 'a display or xvfb-run'),
  },
].filter(({ lacking }) => lacking);

function reportLeftOut(): void {
  for (const { folder, lacking } of leftOut) {
    console.error(`Left out, for want of ${lacking}:`);
    for (const file of globSync(`${folder}/*.test.ts`, { cwd: installedPath() }).sort()) console.error(`  ${file}`);
  }
}

function tool(packageName: string, command = packageName): string[] {
  const manifest = readFileSync(installedPath('node_modules', packageName, 'package.json'), 'utf8');
  const { bin } = JSON.parse(manifest) as { bin: Record<string, string> };
  return [process.execPath, installedPath('node_modules', packageName, bin[command] ?? '')];
}

async function step(title: string, [program = '', ...args]: string[]): Promise<void> {
  console.error(`\n${title}`);
  const env = { ...process.env, FHIR_WORKBENCH_CHROMIUM: chromium, FHIR_WORKBENCH_ELECTRON: electron };
  if ((await runToEnd(program, args, { cwd: installedPath(), env })) !== 0) process.exitCode = 1;
}

if (leftOut.length > 0 && process.env.FHIR_WORKBENCH_REQUIRE_E2E) {
  reportLeftOut();
  console.error('FHIR_WORKBENCH_REQUIRE_E2E is set, so this is a failure.');
  process.exit(1);
}

await step('Linting', [...tool('oxlint'), '--deny-warnings']);
await step('Checking the formatting', [...tool('oxfmt'), '--check']);
await step('Checking the types', tool('typescript', 'tsc'));
await buildAll();
await step('Testing', [
  ...(xvfb ? [xvfb, '--auto-servernum', '--server-args=-screen 0 1440x900x24'] : []),
  ...tool('vitest'),
  'run',
  ...leftOut.map(({ folder }) => `--exclude=${folder}/**`),
  ...process.argv.slice(2),
]);
reportLeftOut();
if (process.exitCode) console.error('\nAt least one of the steps above failed.');
