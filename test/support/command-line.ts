import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { createInterface } from 'node:readline';
import { onTestFinished } from 'vitest';
import { installedPath } from '../../engine/base/installation.ts';
import { scratchFolder } from './scratch.ts';

/** The built command, as a user runs it, with a data folder of its own. */
export function commandLine(env = {}) {
  const home = scratchFolder();
  const cwd = scratchFolder();

  function start(...args) {
    const child = spawn(process.execPath, [installedPath('bin', 'fhir-workbench.js'), ...args.map(String)], {
      cwd,
      env: { ...process.env, FHIR_WORKBENCH_HOME: home, NO_COLOR: '1', FORCE_COLOR: undefined, ...env },
    });
    onTestFinished(() => void child.kill('SIGKILL'));
    const output = { stdout: '', stderr: '' };
    for (const name of ['stdout', 'stderr'])
      child[name].setEncoding('utf8').on('data', (text) => (output[name] += text));
    const ended = once(child, 'close').then(([code]) => ({ code, ...output }));
    const firstLine = createInterface(child.stdout)
      [Symbol.asyncIterator]()
      .next()
      .then(({ value }) => value);
    return { child, ended, firstLine };
  }

  const run = (...args) => start(...args).ended;
  async function json(...args) {
    const { stdout, stderr } = await run(...args, '--format', 'json');
    if (stdout === '') throw new Error(stderr);
    return JSON.parse(stdout);
  }
  return { home, cwd, start, run, json };
}
