import { readFileSync } from 'node:fs';
import { afterAll, afterEach, beforeAll, expect } from 'vitest';
import { scratchFolder } from '../../support/scratch.ts';
import { keepFailure, PATIENCE_MS, watchForFaults } from './page.ts';
import { launchChromium, startServing } from './programs.ts';

async function openInBrowser(url) {
  const { browser, page } = await launchChromium();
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
      await keepFailure(workbench.page, task);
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
