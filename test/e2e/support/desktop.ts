import { _electron } from 'playwright-core';
import { onTestFinished } from 'vitest';
import { installedPath } from '../../../engine/base/installation.ts';
import { stageRuntime } from '../../../scripts/launch/stage-runtime.ts';
import { scratchFolder } from '../../support/scratch.ts';
import { keepFailure, PATIENCE_MS, watchForFaults } from './page.ts';
import { QUIET_CHROMIUM } from './programs.ts';

export const RUNTIME = process.env.FHIR_WORKBENCH_ELECTRON ?? installedPath('node_modules', 'electron', 'dist');

/** Chromium will not start as root with its sandbox. */
export const FLAGS = [...QUIET_CHROMIUM, ...(process.getuid?.() === 0 ? ['--no-sandbox'] : [])];

/** An older test runtime cannot run the engine itself, so the engine runs under this Node. */
export function environmentFor(home) {
  return { ...process.env, FHIR_WORKBENCH_HOME: home, FHIR_WORKBENCH_ENGINE_NODE: process.execPath };
}

export async function launchDesktop({ home = scratchFolder(), appFolder = installedPath(), env = {} } = {}) {
  const executablePath = stageRuntime(RUNTIME, appFolder, scratchFolder());
  const app = await _electron.launch({
    executablePath,
    args: FLAGS,
    env: { ...environmentFor(home), ...env },
    colorScheme: null,
    timeout: PATIENCE_MS,
  });
  const child = app.process();
  const exited = new Promise((resolve) => child.once('exit', resolve));
  onTestFinished(async () => {
    // The engine ends with its parent.
    child.kill('SIGKILL');
    await exited;
  });
  const page = await app.firstWindow();
  page.setDefaultTimeout(PATIENCE_MS);
  const faults = watchForFaults(page);
  onTestFinished(({ task }) => task.result?.state === 'fail' && keepFailure(page, task));
  await page.getByRole('navigation').waitFor();
  return { app, page, home, exited, faults, executablePath };
}

/** Runs a function in the main process. Playwright's own way of giving it `electron` needs a newer Node. */
export function inMain(app, act, argument) {
  return app.evaluate(`(${act})(process.mainModule.require('electron'), ${JSON.stringify(argument)})`);
}

/** No test can click in a native dialog, so this gives the user's answer in advance. */
export function answerDialog(app, method, answer) {
  return inMain(
    app,
    ({ dialog }, [name, value]) => {
      dialog[name] = async (_window, options) => {
        globalThis.lastDialog = options;
        return value;
      };
    },
    [method, answer],
  );
}

export function clickMenu(app, id) {
  return inMain(app, ({ Menu }, item) => void Menu.getApplicationMenu().getMenuItemById(item).click(), id);
}
