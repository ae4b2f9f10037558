// Usage: bootstrap.js SCRIPT [ARGUMENT]... Installs what is missing, then runs a TypeScript script under the packaged
// Node. It is all that has to work on a fresh clone with Node 20.
import { createHash } from 'node:crypto';
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { delimiter, dirname, join } from 'node:path';
import { packagedRuntime, runToEnd } from '../bin/runtime.js';

const root = dirname(import.meta.dirname);
const stampFile = join(root, 'node_modules', '.installed-lock');
const lock = readFileSync(join(root, 'package-lock.json'));
const stamp = createHash('sha256').update(lock).digest('hex');

/**
 * Its output goes to standard error, which leaves standard output to the command.
 * @param {string[]} args
 * @returns {Promise<void>}
 */
async function npm(...args) {
  // Not this process's Node: that may be the packaged one, which `npm ci` removes.
  const { npm_node_execpath: node, npm_execpath: cli } = process.env;
  /** @type {import('node:child_process').SpawnOptions} */
  const options = { cwd: root, stdio: ['ignore', 2, 2] };
  if ((await (node && cli ? runToEnd(node, [cli, ...args], options) : runToEnd('npm', args, options))) === 0) return;
  console.error('Installing failed. Check the connection to the npm registry, then try again.');
  process.exit(2);
}

/** @returns {boolean} Whether each package that the lock file demands is there in its version. */
function isInstalled() {
  /** @type {Record<string, { version: string, optional?: boolean }>} */
  const packages = JSON.parse(lock.toString()).packages;
  return Object.entries(packages).every(([path, { version, optional }]) => {
    const manifest = join(root, path, 'package.json');
    return optional || (existsSync(manifest) && JSON.parse(readFileSync(manifest, 'utf8')).version === version);
  });
}

if (!existsSync(stampFile) || readFileSync(stampFile, 'utf8') !== stamp) {
  if (!isInstalled()) {
    console.error('Installing the dependencies; the first time takes a minute or two.');
    // Only `node` needs its script. npm would otherwise call node-gyp for SQLite, which ships built, and so need Python.
    await npm('ci', '--include=dev', '--ignore-scripts', '--no-audit', '--no-fund', '--loglevel=error');
  }
  if (!existsSync(join(root, 'node_modules', 'node', 'bin'))) await npm('rebuild', 'node', '--ignore-scripts=false');
  writeFileSync(stampFile, stamp);
}

const runtime = packagedRuntime();
const [script = '', ...args] = process.argv.slice(2);
process.exitCode = await runToEnd(runtime, [join(root, script), ...args], {
  env: { ...process.env, PATH: `${dirname(runtime)}${delimiter}${process.env.PATH}` },
});
