// Installs the package as a user would, into an empty folder with the host's own Node, and tries it offline.
// With --git it installs from this repository's last commit instead of from the tarball.
import assert from 'node:assert/strict';
import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, readdirSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { delimiter, join } from 'node:path';
import { createInterface } from 'node:readline';
import { pathToFileURL } from 'node:url';
import { installedPath } from '../engine/base/installation.ts';

const LARGEST_TARBALL_MB = 25;

const folder = mkdtempSync(join(tmpdir(), 'fhir-workbench-install-'));
const bin = join(folder, 'node_modules', '.bin', 'fhir-workbench');
const env = {
  ...Object.fromEntries(
    Object.entries(process.env).filter(([name]) => !/^npm_(config_local_prefix|package_|lifecycle_)/.test(name)),
  ),
  PATH: (process.env.PATH ?? '')
    .split(delimiter)
    .filter((entry) => !entry.includes('node_modules'))
    .join(delimiter),
  FHIR_WORKBENCH_HOME: join(folder, 'data'),
  FHIR_WORKBENCH_OFFLINE: '1',
};

function run(program: string, args: string[], cwd = folder): string {
  return execFileSync(program, args, { cwd, env, encoding: 'utf8', stdio: ['ignore', 'pipe', 'inherit'] }).trim();
}

function packedTarball(): string {
  run('npm', ['pack', '--silent', '--pack-destination', folder], installedPath());
  const tarball = join(folder, readdirSync(folder).find((name) => name.endsWith('.tgz')) ?? '');
  const megabytes = statSync(tarball).size / 1e6;
  console.log(`The tarball is ${megabytes.toFixed(1)} MB.`);
  assert.ok(megabytes < LARGEST_TARBALL_MB, `The tarball must stay under ${LARGEST_TARBALL_MB} MB.`);
  return tarball;
}

async function checkServe(): Promise<void> {
  const server = spawn(bin, ['serve', '--port', '0'], { cwd: folder, env, stdio: ['ignore', 'pipe', 'inherit'] });
  const exited = once(server, 'exit');
  try {
    const firstLine = await createInterface(server.stdout)[Symbol.asyncIterator]().next();
    const url = new URL(String(firstLine.value));
    assert.match(await (await fetch(url)).text(), /<script/);
    const headers = { authorization: `Bearer ${url.hash.replace('#token=', '')}` };
    const reply = await fetch(new URL('/api/runs.list', url), { method: 'POST', headers, body: '{}' });
    assert.ok(((await reply.json()) as { result: unknown[] }).result.length > 0, "serve must list the demo's runs.");
  } finally {
    server.kill();
    await exited;
  }
}

try {
  const source = process.argv.includes('--git') ? `git+${pathToFileURL(installedPath()).href}` : packedTarball();
  writeFileSync(join(folder, 'package.json'), '{}');
  run('npm', ['install', '--no-audit', '--no-fund', '--loglevel=error', source]);
  console.log(`Installed with Node ${run('node', ['--version'])}.`);
  console.log(run(bin, ['demo']));
  await checkServe();
  console.log('The installed demo and serve work.');
} finally {
  rmSync(folder, { recursive: true, force: true });
}
