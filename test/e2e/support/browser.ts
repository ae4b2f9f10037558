import { readFileSync } from 'node:fs';
import { chromium } from 'playwright-core';
import { afterAll, afterEach, beforeAll, expect } from 'vitest';
import { findOnPath } from '../../../scripts/launch/programs.ts';
import { scratchFolder } from '../../support/scratch.ts';
import { keepScreenshot, PATIENCE_MS, watchForFaults } from './page.ts';
import { QUIET_CHROMIUM, startServing } from './programs.ts';

export async function openInBrowser(url) {
  const executablePath =
    process.env.FHIR_WORKBENCH_CHROMIUM ?? findOnPath('chromium', 'chromium-browser', 'google-chrome');
  const browser = await chromium.launch({ executablePath, args: QUIET_CHROMIUM });
  const page = await browser.newPage({
    viewport: { width: 1280, height: 800 },
    reducedMotion: 'reduce',
    permissions: ['clipboard-read', 'clipboard-write'],
  });
  page.setDefaultTimeout(PATIENCE_MS);
  const faults = watchForFaults(page);
  await page.goto(url);
  return { browser, page, faults };
}

/** One workbench in Chromium for the tests of a file, on a data folder of its own that `prepare` may fill. */
export function useWorkbench(prepare = () => {}) {
  const workbench = {};
  beforeAll(async () => {
    workbench.home = scratchFolder();
    await prepare(workbench.home);
    workbench.server = await startServing(workbench.home, 'serve');
    Object.assign(workbench, await openInBrowser(workbench.server.url));
  });
  afterEach(async ({ task }) => {
    if (task.result?.state === 'fail') {
      await keepScreenshot(workbench.page, `failed ${task.name.replace(/\W+/g, ' ').slice(0, 40)}`);
      await workbench.page.reload();
    }
    expect(workbench.faults.splice(0)).toEqual([]);
  });
  afterAll(async () => {
    await workbench.browser?.close();
    await workbench.server?.stop();
  });
  return workbench;
}

export async function downloadOf(page, act) {
  const [download] = await Promise.all([page.waitForEvent('download'), act()]);
  const path = await download.path();
  return { name: download.suggestedFilename(), path, text: readFileSync(path, 'utf8') };
}
