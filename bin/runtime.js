// Plain JavaScript, because Node 20 runs it. The engine needs a newer Node, which comes as the npm package `node`.
import { spawn } from 'node:child_process';
import { existsSync } from 'node:fs';
import { createRequire } from 'node:module';
import { constants } from 'node:os';
import { dirname, join } from 'node:path';

const OLDEST_RUNTIME = 24;

/** @returns {boolean} */
export function isCurrentRuntime() {
  return Number.parseInt(process.versions.node) >= OLDEST_RUNTIME;
}

/** @returns {string} The path of the packaged Node. Ends the process with advice if it is absent. */
export function packagedRuntime() {
  const name = process.platform === 'win32' ? 'node.exe' : 'node';
  const folders = createRequire(import.meta.url).resolve.paths('node/package.json') ?? [];
  const runtime = folders.map((folder) => join(folder, 'node', 'bin', name)).find((path) => existsSync(path));
  if (runtime) return runtime;
  console.error(
    `FHIR Workbench needs Node ${OLDEST_RUNTIME}, and its own copy is missing (were install scripts switched off?).\n` +
      `Run "npm rebuild node" in ${dirname(import.meta.dirname)}, or use Node ${OLDEST_RUNTIME} or later.`,
  );
  process.exit(2);
}

/**
 * Runs a program in this one's place: signals are passed on, and its exit code comes back.
 * @param {string} program
 * @param {string[]} args
 * @param {import('node:child_process').SpawnOptions} [options]
 * @returns {Promise<number>}
 */
export function runToEnd(program, args, options = {}) {
  const child = spawn(program, args, { stdio: 'inherit', ...options });
  const signals = /** @type {const} */ (['SIGINT', 'SIGTERM', 'SIGHUP']);
  const passOn = (/** @type {NodeJS.Signals} */ signal) => child.kill(signal);
  for (const signal of signals) process.on(signal, passOn);
  return new Promise((resolve) => {
    child.on('error', (error) => {
      console.error(`${program} could not be started: ${error.message}`);
      resolve(2);
    });
    child.on('exit', (code, signal) => resolve(code ?? 128 + (signal ? constants.signals[signal] : 0)));
  }).finally(() => {
    for (const signal of signals) process.off(signal, passOn);
  });
}
