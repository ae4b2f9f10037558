import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { createInterface } from 'node:readline';
import { chromium } from 'playwright-core';
import { installedPath } from '../../../engine/base/installation.ts';
import { findOnPath } from '../../../scripts/launch/programs.ts';

/** Keeps Chromium from calling home. */
export const QUIET_CHROMIUM = [
  '--disable-gpu',
  '--disable-quic',
  '--no-first-run',
  '--disable-background-networking',
  '--disable-component-update',
  '--disable-sync',
];

export async function launchChromium() {
  const executablePath =
    process.env.FHIR_WORKBENCH_CHROMIUM ?? findOnPath('chromium', 'chromium-browser', 'google-chrome');
  const browser = await chromium.launch({ executablePath, args: QUIET_CHROMIUM });
  const page = await browser.newPage({
    viewport: { width: 1280, height: 800 },
    reducedMotion: 'reduce',
    permissions: ['clipboard-read', 'clipboard-write'],
  });
  return { browser, page };
}

/** Starts a command of the built program that prints an address and then serves it. */
export async function startServing(home, ...args) {
  const child = spawn(process.execPath, [installedPath('dist', 'cli.js'), ...args, '--port', '0'], {
    env: { ...process.env, FHIR_WORKBENCH_HOME: home },
    stdio: ['ignore', 'pipe', 'pipe'],
  });
  let errors = '';
  child.stderr.on('data', (chunk) => (errors += chunk));
  const exited = once(child, 'exit');
  const [url] = await Promise.race([
    once(createInterface(child.stdout), 'line'),
    exited.then(() => Promise.reject(new Error(`${args[0]} ended: ${errors}`))),
  ]);
  return {
    url,
    async stop(signal = 'SIGTERM') {
      child.kill(signal);
      await exited;
    },
  };
}
