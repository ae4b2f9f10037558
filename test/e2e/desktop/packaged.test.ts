import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { build, Platform } from 'electron-builder';
import { chromium } from 'playwright-core';
import { expect, onTestFinished, test } from 'vitest';
import config from '../../../electron/packaging/builder-config.ts';
import { installedPath } from '../../../engine/base/installation.ts';
import { scratchFolder } from '../../support/scratch.ts';
import { environmentFor, FLAGS, RUNTIME } from '../support/desktop.ts';
import { button, eventually, expectText, PATIENCE_MS, verdict } from '../support/page.ts';

async function buildFolder() {
  const output = scratchFolder();
  const versionFile = join(RUNTIME, 'version');
  const electronVersion = existsSync(versionFile) ? readFileSync(versionFile, 'utf8').trim() : '25.1.1';
  // This fuse came with Electron 29.
  const olderFuses = Number.parseInt(electronVersion) < 29 && { grantFileProtocolExtraPrivileges: undefined };
  await build({
    projectDir: installedPath(),
    targets: Platform.LINUX.createTarget('dir'),
    config: {
      ...config,
      electronDist: RUNTIME,
      electronVersion,
      electronFuses: { ...config.electronFuses, ...olderFuses },
      directories: { ...config.directories, output },
    },
  });
  return join(
    output,
    readdirSync(output).find((name) => name.endsWith('unpacked')),
  );
}

test('the Linux folder build holds only what it needs, starts and runs a suite', async () => {
  const folder = await buildFolder();
  const packages = join(folder, 'resources', 'engine', 'node_modules');
  expect(readdirSync(packages).filter((name) => /^(node|electron|react|vitest|hl7\..*)$/.test(name))).toEqual([]);
  expect(readdirSync(join(packages, 'better-sqlite3', 'prebuilds'))).toEqual([`linux-${process.arch}.node`]);
  expect(readFileSync(join(folder, 'resources', 'app.asar'), 'latin1').slice(0, 20_000)).not.toContain(
    '"node_modules"',
  );

  // The fuses forbid Node's inspector, and running as Node: were that not so, no window would open.
  const child = spawn(join(folder, 'fhir-workbench'), [...FLAGS, '--remote-debugging-port=0'], {
    env: { ...environmentFor(scratchFolder()), ELECTRON_RUN_AS_NODE: '1' },
    stdio: ['ignore', 'ignore', 'pipe'],
  });
  const exited = once(child, 'exit');
  onTestFinished(() => void child.kill('SIGKILL'));
  let address;
  for await (const line of createInterface(child.stderr)) if ((address = /ws:\/\/\S+/.exec(line)?.[0])) break;
  child.stderr.resume();

  // Playwright hangs if it attaches before the page has loaded.
  const targets = async () => (await fetch(`http://${new URL(address).host}/json/list`)).json();
  await eventually(targets).toMatchObject([{ title: 'FHIR Workbench' }]);
  const [page] = (await chromium.connectOverCDP(address, { noDefaults: true })).contexts()[0].pages();
  page.setDefaultTimeout(PATIENCE_MS);
  await button(page, 'Run on the sandbox').click();
  await expectText(verdict(page), 'Conforms');
  child.kill('SIGTERM');
  expect((await exited)[0]).toBe(0);
});
