import { once } from 'node:events';
import { cpSync, existsSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { join } from 'node:path';
import { expect, onTestFinished, test, vi } from 'vitest';
import { installedPath } from '../../engine/base/installation.ts';
import { Workbench } from '../../engine/workbench/workbench.ts';
import { Workspace } from '../../engine/workbench/workspace.ts';
import { relayTo, sandboxOf } from '../support/relay.ts';
import { scratchFolder } from '../support/scratch.ts';

function open({ folder = scratchFolder(), vault } = {}) {
  const keychain = vault && {
    read: async (key) => vault.get(key),
    write: async (key, value) => vault.set(key, value),
    remove: async (key) => vault.delete(key),
  };
  const events = [];
  const workbench = new Workbench(new Workspace(folder), {
    emit: (event) => events.push(event),
    openBrowser() {},
    keychain: async () => keychain,
  });
  onTestFinished(() => workbench.close());
  const call = (method, params = {}) => workbench.call(method, params);
  async function finished(starting) {
    const { id } = await starting;
    return vi.waitUntil(() => events.find(({ run }) => run?.id === id && run.state !== 'running')?.run, 120_000);
  }
  return { folder, call, finished };
}

const bearer = (url) => ({ name: 'Ward', settings: { url, auth: { mode: 'bearer' }, allowWrites: true } });

test('secrets outlive a launch only in the keychain, and never follow a changed origin', async () => {
  const vault = new Map();
  const { folder, call } = open({ vault });
  const { id } = await call('endpoints.save', {
    ...bearer('https://a.example/fhir'),
    secrets: { token: 'planted-token' },
  });
  const held = async (launch) => (await launch.call('endpoints.list'))[0].secretsHeld;
  expect(await held(open({ folder, vault }))).toEqual(['token']);
  expect(await held(open({ folder }))).toEqual([]);
  expect(readdirSync(folder).some((name) => readFileSync(join(folder, name)).includes('planted-token'))).toBe(false);
  expect((await call('endpoints.save', { id, ...bearer('https://a.example/r4') })).secretsHeld).toEqual(['token']);
  expect((await call('endpoints.save', { id, ...bearer('https://b.example/fhir') })).secretsHeld).toEqual([]);
  expect(vault.size).toBe(0);
});

test('a name in use, and a private key among the certificates, are refused', async () => {
  const { call } = open();
  const endpoint = bearer('https://a.example/fhir');
  await call('endpoints.save', endpoint);
  await expect(call('endpoints.save', endpoint)).rejects.toThrow(/already an endpoint/);
  const settings = { ...endpoint.settings, clientCertificate: '-----BEGIN PRIVATE KEY-----' };
  await expect(call('endpoints.save', { name: 'Other', settings })).rejects.toThrow(/private key/);
});

test('running again uses the held token, and obeys a permission withdrawn since', async () => {
  const { call, finished } = open();
  const seen = new Set();
  const { url } = await relayTo((await sandboxOf('lmdi')).url, ({ headers }) => void seen.add(headers.authorization));
  const { id, name, settings } = await call('endpoints.save', { ...bearer(url), secrets: { token: 'held-token' } });
  const selection = { kinds: ['example'] };
  const first = await finished(call('runs.start', { suiteId: 'lmdi', target: { endpointId: id }, selection }));
  await call('endpoints.save', { id, name, settings: { ...settings, allowWrites: false } });
  const second = await finished(call('runs.repeat', { runId: first.id, selection }));
  expect([first.counts.pass, second.counts.skip]).toEqual([first.total, first.total]);
  expect([...seen]).toEqual(['Bearer held-token']);
});

test('a copy of a bundled suite takes edits, and tests switched off lower its coverage', async () => {
  const { call, finished } = open();
  await expect(call('tests.switch', { suiteId: 'lmdi', testIds: ['x'], enabled: false })).rejects.toThrow(
    /Make a copy/,
  );
  const { id: suiteId, coverage } = await call('suites.copy', { suiteId: 'lmdi', name: '../mine' });
  const { text } = await call('tests.read', { suiteId });
  const { testId } = await call('tests.save', { suiteId, text });
  const { tests: testIds } = (await call('suites.get', { suiteId })).rules.find(({ rule }) =>
    rule.endsWith('time-required'),
  );
  await call('tests.switch', { suiteId, testIds, enabled: false });
  expect((await call('suites.get', { suiteId })).coverage.missed).toBeGreaterThan(coverage.missed);
  const run = await finished(
    call('runs.start', { suiteId, target: { sandboxFaults: [] }, selection: { ids: [testId] } }),
  );
  expect(run.counts.pass).toBe(1);
  expect(run.suite.reductions).toEqual([`${testIds.length} of its tests switched off`]);
});

test('a run says when the guide has changed under its suite, and when it has gone', async () => {
  const { call, finished } = open();
  const source = scratchFolder();
  cpSync(installedPath('igs', 'lmdi'), source, { recursive: true });
  const guide = await call('guides.import', { sources: [source] });
  const { id: suiteId } = await call('suites.generate', { guideId: guide.id, kinds: ['capability'] });
  const start = () => call('runs.start', { suiteId, target: { sandboxFaults: [] } });
  expect((await finished(start())).guide.changed).toBeUndefined();
  writeFileSync(join(source, 'extra.json'), '{"resourceType":"Patient","id":"extra"}');
  expect(await finished(start())).toMatchObject({ guide: { changed: true }, verdict: 'not-shown' });
  rmSync(source, { recursive: true });
  await expect(start()).rejects.toThrow(/cannot be opened/);
});

test('a suite names its guide and options, and is regenerated where it lies', async () => {
  const { call } = open();
  const source = scratchFolder();
  cpSync(installedPath('igs', 'lmdi'), source, { recursive: true });
  const { id: guideId } = await call('guides.import', { sources: [source] });
  const options = { rejectionLevel: 'SHOULD', kinds: ['capability'] };
  const made = await call('suites.generate', { guideId, name: 'lenient', ...options });
  const ofGuide = async (id) => (await call('suites.list')).filter((suite) => suite.guideId === id);
  expect(await ofGuide(guideId)).toMatchObject([{ name: 'lenient', options }]);
  expect(await ofGuide('lmdi')).toMatchObject([{ name: 'lmdi' }]);

  const path = scratchFolder();
  cpSync(made.id, path, { recursive: true });
  await call('suites.generate', { guideId, suiteId: path, ...options, rejectionLevel: 'SHALL' });
  expect(await call('suites.get', { suiteId: path })).toMatchObject({
    name: 'lenient',
    options: { rejectionLevel: 'SHALL' },
  });
  expect((await call('suites.get', { suiteId: made.id })).options).toEqual(options);
});

test('a job id cancels a run that waits for its server, but not one that has started', async () => {
  const { call, finished } = open();
  const silent = createServer();
  await once(silent.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => silent.close().closeAllConnections());
  const settings = { url: `http://127.0.0.1:${silent.address().port}`, auth: { mode: 'none' }, allowWrites: true };
  const { id: endpointId } = await call('endpoints.save', { name: 'Silent', settings });
  const request = { suiteId: 'lmdi', selection: { kinds: ['example'] }, jobId: 'dialog' };
  const waiting = call('runs.start', { ...request, target: { endpointId } }).catch((error) => error.message);
  await once(silent, 'request');
  await call('jobs.cancel', { jobId: 'dialog' });
  expect(await waiting).toMatch(/cancelled/);
  expect(await call('runs.list')).toEqual([]);

  const started = await call('runs.start', { ...request, target: { sandboxFaults: [] } });
  await call('jobs.cancel', { jobId: 'dialog' });
  expect((await finished(started)).state).toBe('completed');
});

test('removing an imported suite forgets it and leaves its files', async () => {
  const { call } = open();
  const path = scratchFolder();
  cpSync(installedPath('testsuites', 'lmdi'), path, { recursive: true });
  const { id } = await call('suites.import', { path });
  await call('suites.remove', { suiteId: id });
  expect((await call('suites.list')).map((suite) => suite.id)).not.toContain(id);
  expect(existsSync(join(path, 'suite.json'))).toBe(true);
});

test('an upload stays inside the data folder', async () => {
  const { call, folder } = open();
  await expect(call('files.upload', { files: [{ path: '../../outside.json', base64: '' }] })).rejects.toThrow(
    /cannot be the name/,
  );
  expect((await call('files.upload', { files: [{ path: '/guide/a.json', base64: '' }] })).path).toContain(folder);
});
