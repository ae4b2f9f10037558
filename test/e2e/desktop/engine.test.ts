import { cpSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { expect, onTestFinished, test } from 'vitest';
import { installedPath } from '../../../engine/base/installation.ts';
import { listRuns } from '../../../engine/history/runs.ts';
import { scratchFolder } from '../../support/scratch.ts';
import { answerDialog, inMain, launchDesktop } from '../support/desktop.ts';
import { addEndpoint, expectProgress, startRun } from '../support/journeys.ts';
import { button, eventually, expectText, expectVisible, goTo, keepScreenshot } from '../support/page.ts';
import { startServing } from '../support/programs.ts';
import { seed } from '../support/seeded-history.ts';

/** A run that is under way and has made resources on its server. */
async function startSlowRun({ page, home }) {
  const sandbox = await startServing(home, 'sandbox', '--ig', 'lmdi');
  onTestFinished(() => sandbox.stop());
  const patients = async () => (await (await fetch(`${sandbox.url}/Patient`)).json()).total;
  const before = await patients();
  await addEndpoint(page, { name: 'Slow', url: sandbox.url, perSecond: 5 });
  await startRun(page, { suite: 'lmdi', server: 'Slow' });
  await expectProgress(page);
  await eventually(patients).toBeGreaterThan(before);
  return { patientsMade: async () => (await patients()) - before };
}

test('a killed engine is reported and restarted, and what its run left is cleaned up', async () => {
  const folder = scratchFolder();
  const pidFile = join(folder, 'pid');
  const teller = join(folder, 'tell-pid.mjs');
  writeFileSync(
    teller,
    `import { writeFileSync } from 'node:fs'; writeFileSync(${JSON.stringify(pidFile)}, String(process.pid));`,
  );
  const node = join(folder, 'node');
  writeFileSync(node, `#!/bin/sh\nexec "${process.execPath}" --import "${pathToFileURL(teller)}" "$@"\n`, {
    mode: 0o755,
  });
  const desktop = await launchDesktop({ env: { FHIR_WORKBENCH_ENGINE_NODE: node } });
  const { page } = desktop;
  await startSlowRun(desktop);
  const leftovers = async () => {
    const reply = await page.evaluate(() =>
      window.desktop.invoke['api-call']({ method: 'runs.get', params: { runId: 1 } }),
    );
    return reply.result.leftovers.map(({ baseUrl, type, id }) => `${baseUrl}/${type}/${id}`);
  };
  const existing = (urls) => Promise.all(urls.map(async (url) => (await fetch(url)).ok));
  await eventually(leftovers).not.toEqual([]);

  process.kill(Number(readFileSync(pidFile, 'utf8')), 'SIGKILL');
  await expectText(page.getByRole('main').getByRole('alert'), 'The engine stopped (SIGKILL). It has been restarted.');
  await expectText(page.getByRole('main'), /Partial run: interrupted[^]*left \d+ resources? on the server/);
  await keepScreenshot(page, 'desktop-engine-died');
  const left = await leftovers();
  expect(await existing(left)).toContain(true);
  await button(page, 'Clean up').click();
  await expectVisible(page.getByText(/^Deleted \d+ resource/));
  expect(await existing(left)).not.toContain(true);
});

test('an engine that cannot start is not restarted for ever', async () => {
  const { page } = await launchDesktop({ env: { FHIR_WORKBENCH_ENGINE_NODE: join(scratchFolder(), 'absent') } });
  await expectText(page.getByRole('main').getByRole('alert'), /The engine stopped.*ENOENT/);
  await expectVisible(button(page, 'Restart the engine'));
  await keepScreenshot(page, 'desktop-engine-failed');
});

test('quitting in mid-run asks first, then cancels the run and deletes what it made', async () => {
  const desktop = await launchDesktop();
  const { app, page, home, exited } = desktop;
  const { patientsMade } = await startSlowRun(desktop);
  const quit = () => inMain(app, (electron) => electron.app.quit());

  await answerDialog(app, 'showMessageBox', { response: 0 });
  await quit();
  await eventually(() => inMain(app, () => globalThis.lastDialog?.message)).toBe('A run is still going on.');
  await expectProgress(page);

  await answerDialog(app, 'showMessageBox', { response: 1 });
  await quit();
  expect(await exited).toBe(0);
  expect(await patientsMade()).toBe(0);
  seed(home, (database) => expect(listRuns(database, {})).toMatchObject([{ state: 'cancelled', leftovers: 0 }]));
});

test('the shell speaks to a utility process', async () => {
  // An older runtime cannot load the engine, so its utility process only relays to one under this Node,
  // which is given a port like that of a utility process.
  const appFolder = scratchFolder();
  for (const part of ['electron', 'renderer'])
    cpSync(installedPath('dist', part), join(appFolder, 'dist', part), { recursive: true });
  writeFileSync(join(appFolder, 'package.json'), JSON.stringify({ name: 'relay', main: 'dist/electron/main.cjs' }));
  const port = join(appFolder, 'port.cjs');
  writeFileSync(
    port,
    `process.parentPort = {
       on: (name, listener) => process.on(name, (data) => listener({ data })),
       postMessage: (message) => process.send(message),
     };`,
  );
  writeFileSync(
    join(appFolder, 'dist', 'engine-process.js'),
    `const engine = require('node:child_process').spawn(${JSON.stringify(process.execPath)},
       ${JSON.stringify(['--require', port, installedPath('dist', 'engine-process.js')])}, { stdio: ['ignore', 'ignore', 'inherit', 'ipc'] });
     engine.on('message', (message) => process.parentPort.postMessage(message));
     engine.on('exit', (code) => process.exit(code));
     process.parentPort.on('message', ({ data }) => engine.send(data));`,
  );
  const { app, page, home, exited } = await launchDesktop({ appFolder, env: { FHIR_WORKBENCH_ENGINE_NODE: '' } });
  await goTo(page, 'Settings');
  await expectText(page.getByRole('main'), home);

  // Only a newer runtime reports fatal errors, so the next process is made to.
  const pid = await inMain(app, (electron) => {
    const { fork } = electron.utilityProcess;
    electron.utilityProcess.fork = (...given) => {
      electron.utilityProcess.fork = fork;
      const child = fork(...given);
      return child.once('message', () => child.emit('error', 'FatalError', 'Reached heap limit', '') && child.kill());
    };
    return electron.app.getAppMetrics().find(({ name }) => name === 'FHIR Workbench engine').pid;
  });
  process.kill(pid, 'SIGKILL');
  await expectText(page.getByRole('main').getByRole('alert'), 'FatalError: Reached heap limit');
  await inMain(app, (electron) => electron.app.quit());
  expect(await exited).toBe(0);
});
