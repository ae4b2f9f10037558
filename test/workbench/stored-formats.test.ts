// The fixtures are what users have on their disks. If one no longer opens, mend the code and never the fixture.
import { cpSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test, vi } from 'vitest';
import { installedPath } from '../../engine/base/installation.ts';
import { Workbench } from '../../engine/workbench/workbench.ts';
import { Workspace } from '../../engine/workbench/workspace.ts';
import { commandLine } from '../support/command-line.ts';
import { scratchFolder } from '../support/scratch.ts';

const FIXTURE = installedPath('test', 'fixtures', 'format-1');
const NO_NAME = 'rule/bed/Location.name/min/create';

function openCopy() {
  const folder = scratchFolder();
  cpSync(FIXTURE, folder, { recursive: true });
  const workbench = new Workbench(new Workspace(join(folder, 'data')), { emit() {}, openBrowser() {} });
  onTestFinished(() => workbench.close());
  return { folder, call: (method, params = {}) => workbench.call(method, params) };
}

test('a data folder of format 1 opens whole', async () => {
  const { call } = openCopy();
  expect(await call('settings.get')).toEqual({ keepRuns: 50 });
  expect(await call('endpoints.list')).toMatchObject([
    { name: 'Staging', settings: { url: 'https://server.example/fhir', auth: { mode: 'bearer' }, allowWrites: true } },
  ]);
  expect((await call('guides.list'))[0]).toMatchObject({ name: 'example.beds', version: '1.0.0', bundled: false });
  expect((await call('suites.list'))[0].id).toBe('/srv/example/suite');
  expect(await call('runs.list')).toMatchObject([
    { id: 2, counts: { fail: 2 }, verdict: 'does-not-conform' },
    { id: 1, counts: { pass: 2 }, label: 'build 1' },
  ]);
  expect((await call('runs.get', { runId: 2 })).waivers).toEqual([{ testId: NO_NAME, reason: 'Planned' }]);
  const { result, history } = await call('runs.result', { runId: 2, testId: NO_NAME });
  expect(result.exchanges.at(-1).response).toMatchObject({ status: 201, body: expect.stringContaining('"Location"') });
  expect(history.firstFailedRun).toBe(2);
  expect((await call('trends.get')).series[0].points.map(({ passRate }) => passRate)).toEqual([1, 0]);
  expect(atob((await call('reports.run', { runId: 2, format: 'html' })).base64)).toContain('round-trip/bed/json');
});

test("a suite of format 1 opens with its user's changes, and runs", async () => {
  const { folder, call } = openCopy();
  const suiteId = join(folder, 'suite');
  const { tests } = await call('suites.get', { suiteId });
  expect(tests.filter(({ authored }) => authored).map(({ id }) => id)).toEqual([
    'example/bed/minimal',
    'rest/own/test-1',
  ]);
  expect(tests.filter(({ enabled }) => !enabled).map(({ id }) => id)).toEqual(['round-trip/bed/json']);

  const { id: runId } = await call('runs.start', { suiteId, target: { sandboxFaults: [] } });
  await vi.waitUntil(async () => (await call('runs.get', { runId })).run.state !== 'running', 120_000);
  expect((await call('runs.get', { runId })).run).toMatchObject({ id: 3, total: 129, verdict: 'conforms' });
});

test('a JSON report and an evidence archive of format 1 are still read', async () => {
  const cli = commandLine();
  expect((await cli.json('import', join(FIXTURE, 'report.json'))).run.counts.fail).toBe(2);
  expect((await cli.json('verify', join(FIXTURE, 'proof.zip'))).intact).toBe(true);
});
