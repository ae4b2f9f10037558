import { spawnSync } from 'node:child_process';
import { existsSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { runToEnd } from '../bin/runtime.js';
import { installedPath } from '../engine/base/installation.ts';
import { buildAll } from './launch/build-all.ts';
import { electronIn, hasDisplay } from './launch/programs.ts';
import { stageRuntime } from './launch/stage-runtime.ts';

const DOWNLOAD_TIMEOUT_MS = 300_000;
/** An app that fails sooner than this never showed its window. */
const FAILED_START_MS = 10_000;

function runCommand(args: string[]): Promise<number> {
  // npm runs scripts in the package's folder; the user's paths are relative to where they typed.
  return runToEnd(process.execPath, [installedPath('bin', 'fhir-workbench.js'), ...args], {
    cwd: process.env.INIT_CWD,
  });
}

function serveInstead(reason: string): Promise<number> {
  console.error(`${reason} Serving the same workbench for a browser instead; open this URL:`);
  return runCommand(['serve']);
}

function downloadedElectron(): string | undefined {
  const program = electronIn(installedPath('node_modules', 'electron', 'dist'));
  if (!existsSync(program)) {
    console.error('Downloading Electron.');
    spawnSync(process.execPath, [installedPath('node_modules', 'electron', 'install.js')], {
      timeout: DOWNLOAD_TIMEOUT_MS,
    });
  }
  return existsSync(program) ? program : undefined;
}

function programIn(runtime: string): string {
  const resources = join(runtime, 'resources');
  if (!existsSync(resources) || existsSync(join(resources, 'default_app.asar'))) return electronIn(runtime);
  const folder = mkdtempSync(join(tmpdir(), 'fhir-workbench-runtime-'));
  process.on('exit', () => rmSync(folder, { recursive: true, force: true }));
  return stageRuntime(runtime, installedPath(), folder);
}

async function openDesktop(): Promise<number> {
  if (!hasDisplay()) return serveInstead('There is no display for the desktop app.');
  const ownRuntime = process.env.FHIR_WORKBENCH_ELECTRON;
  const program = ownRuntime ? programIn(resolve(ownRuntime)) : downloadedElectron();
  if (!program) return serveInstead('Electron could not be downloaded.');
  // Chromium refuses to start as root with its sandbox on.
  const flags = process.getuid?.() === 0 ? ['--no-sandbox'] : [];
  const env = { ...(ownRuntime && { FHIR_WORKBENCH_ENGINE_NODE: process.execPath }), ...process.env };
  const started = Date.now();
  const code = await runToEnd(program, [...flags, installedPath()], { env });
  const wasStopped = code === 0 || code === 130 || code === 143;
  return wasStopped || Date.now() - started > FAILED_START_MS ? code : serveInstead('The desktop app could not start.');
}

await buildAll();
const args = process.argv.slice(2);
process.exitCode = await (args.length > 0 ? runCommand(args) : openDesktop());
