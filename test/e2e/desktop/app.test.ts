import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { installedPath } from '../../../engine/base/installation.ts';
import { scratchFolder } from '../../support/scratch.ts';
import { answerDialog, clickMenu, environmentFor, FLAGS, inMain, launchDesktop } from '../support/desktop.ts';
import { expectMainJobToWork } from '../support/journeys.ts';
import {
  button,
  drop,
  eventually,
  expectText,
  expectVisible,
  field,
  goTo,
  keepScreenshot,
  pickFromMenu,
} from '../support/page.ts';
import { startServing } from '../support/programs.ts';

test('the main job works in the desktop window, and its reports are saved as PDF', async () => {
  const { app, page, home, faults } = await launchDesktop();
  const sandbox = await startServing(home, 'sandbox', '--ig', 'lmdi', '--fault', 'accept-invalid');
  onTestFinished(() => sandbox.stop());
  await expectMainJobToWork(page, sandbox.url, (name) => keepScreenshot(page, `desktop-${name}`));

  async function expectPdf(filePath) {
    await answerDialog(app, 'showSaveDialog', { canceled: false, filePath });
    await pickFromMenu(page, 'Export', 'PDF');
    await expectVisible(page.getByText(`Saved ${filePath}`));
    expect(readFileSync(filePath, 'latin1')).toMatch(/^%PDF-[^]*\/Type \/Page\b[^]*\/FontDescriptor[^]*%%EOF/);
  }
  const folder = process.env.FHIR_WORKBENCH_SCREENSHOTS ?? scratchFolder();
  await expectPdf(join(folder, 'trend.pdf'));
  await goTo(page, 'Runs');
  await page.getByRole('link', { name: 'Run 2' }).click();
  await expectPdf(join(folder, 'run.pdf'));
  expect(await inMain(app, () => globalThis.lastDialog.defaultPath)).toBe('run-2.pdf');

  await answerDialog(app, 'showSaveDialog', { canceled: false, filePath: join(folder, 'absent', 'run.csv') });
  await pickFromMenu(page, 'Export', 'CSV');
  await expectVisible(page.getByText('could not be saved'));
  await button(page, 'Copy as curl').click();
  await eventually(() => inMain(app, ({ clipboard }) => clipboard.readText())).toMatch(/^curl /);
  expect(await inMain(app, ({ clipboard }) => clipboard.readText())).not.toContain('planted-secret-token');
  expect(faults).toEqual([]);
});

test('the page is confined', async () => {
  const { app, page } = await launchDesktop();
  const requests = [];
  const server = createServer((request, response) => response.end(String(requests.push(request.url))));
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => server.close());
  const url = `http://127.0.0.1:${server.address().port}/`;

  expect(
    await inMain(app, ({ BrowserWindow }) => BrowserWindow.getAllWindows()[0].webContents.getLastWebPreferences()),
  ).toMatchObject({
    contextIsolation: true,
    sandbox: true,
    nodeIntegration: false,
    webSecurity: true,
  });
  expect(
    await page.evaluate(() => [typeof window.require, typeof window.process, Object.keys(window.desktop)]),
  ).toEqual(['undefined', 'undefined', ['invoke', 'subscribe', 'pathOf']]);
  await page.evaluate(() =>
    document.head.append(Object.assign(document.createElement('script'), { text: 'window.injected=1' })),
  );
  expect(await page.evaluate(() => window.injected)).toBeUndefined();
  await expect(page.evaluate((target) => fetch(target, { mode: 'no-cors' }), url)).rejects.toThrow('Failed to fetch');
  expect(await page.evaluate(() => Notification.requestPermission())).toBe('denied');

  await inMain(app, ({ shell, BrowserWindow }) => {
    Object.assign(globalThis, { opened: [], navigations: [] });
    shell.openExternal = async (link) => void globalThis.opened.push(link);
    BrowserWindow.getAllWindows()[0].webContents.on('will-navigate', (event) =>
      globalThis.navigations.push(event.defaultPrevented),
    );
  });
  await page.evaluate((target) => ['mailto:someone@example.org', target].forEach((link) => window.open(link)), url);
  await eventually(() => inMain(app, () => globalThis.opened)).toEqual([url]);
  await page.evaluate((target) => void (location.href = target), url);
  await eventually(() => inMain(app, () => globalThis.navigations)).toEqual([true]);
  expect([page.url(), app.windows().length, requests]).toEqual(['workbench://app/', 1, []]);
});

test('IPC answers only the workbench window, and checks what it is sent', async () => {
  const { app, page, home } = await launchDesktop();
  const call = (method, params) =>
    page.evaluate((request) => window.desktop.invoke['api-call'](request), { method, params });
  expect((await call('app.info', {})).result.dataFolder).toBe(home);
  expect(await call('runs.get', { runId: 'one' })).toHaveProperty('error.problem');
  expect(await call('constructor', {})).toHaveProperty('error.problem');
  await expect(page.evaluate(() => window.desktop.invoke['save-file']({ name: 7 }))).rejects.toThrow('expected string');

  const answer = await inMain(
    app,
    async ({ BrowserWindow }, preload) => {
      const other = new BrowserWindow({ show: false, webPreferences: { preload } });
      await other.loadURL('data:text/html,');
      return other.webContents.executeJavaScript(
        "desktop.invoke['engine-state'](null).catch((error) => error.message)",
      );
    },
    installedPath('dist', 'electron', 'preload.cjs'),
  );
  expect(answer).toContain('Only the workbench window');
});

test('menus, native dialogs and drops reach the screens', async () => {
  const { app, page } = await launchDesktop();
  await clickMenu(app, 'guides');
  await expectText(page.getByRole('heading', { level: 1 }), 'Guides');
  await clickMenu(app, 'import-guide');
  await answerDialog(app, 'showOpenDialog', { canceled: false, filePaths: [installedPath('igs', 'imaging')] });
  await button(page, 'Folder…').click();
  await eventually(() => field(page, 'Guide').inputValue()).toBe(installedPath('igs', 'imaging'));
  await button(page, 'Cancel').click();

  await drop(page, installedPath('igs', 'ncr'));
  await eventually(() => field(page, 'Guide').inputValue()).toBe(installedPath('igs', 'ncr'));
});

test('there is one instance, and it remembers its window', async () => {
  const first = await launchDesktop();
  const bounds = { x: 40, y: 50, width: 1100, height: 700 };
  await inMain(
    first.app,
    ({ app, BrowserWindow }, wanted) => {
      BrowserWindow.getAllWindows()[0].setBounds(wanted);
      app.on('second-instance', () => (globalThis.wasCalled = true));
    },
    bounds,
  );
  const second = spawn(first.executablePath, FLAGS, { env: environmentFor(first.home), stdio: 'ignore' });
  expect((await once(second, 'exit'))[0]).toBe(0);
  await eventually(() => inMain(first.app, () => globalThis.wasCalled)).toBe(true);

  await inMain(first.app, ({ BrowserWindow }) => BrowserWindow.getAllWindows()[0].close());
  expect(await first.exited).toBe(0);
  const { app } = await launchDesktop({ home: first.home });
  expect(await inMain(app, ({ BrowserWindow }) => BrowserWindow.getAllWindows()[0].getBounds())).toEqual(bounds);
});
