import { createHash } from 'node:crypto';
import { once } from 'node:events';
import { writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { join } from 'node:path';
import { beforeEach, describe, expect, it, onTestFinished, vi } from 'vitest';
import { scratchFolder } from '../support/scratch.ts';
import { BASE, elementsOf, folderOf, load, messagesOf, packageFiles, profile, tgzOf } from './guide-files.ts';

const top = packageFiles('example.top#1.0.0', [profile('top', 'Patient', {}, { baseDefinition: `${BASE}base` })], {
  'hl7.fhir.r4.core': '4.0.1',
  'example.base': '1.x',
});
const base = (version) =>
  tgzOf(
    packageFiles(`example.base#${version}`, [
      profile('base', 'Patient', { 'Patient.gender': { min: 1 } }, { version }),
    ]),
  );
const PACKAGES = {
  'example.top': { '1.0.0': tgzOf(top) },
  'example.base': Object.fromEntries(
    ['1.2.0', '1.10.0', '1.11.0-ballot', '2.0.0'].map((version) => [version, base(version)]),
  ),
};

async function startRegistry(alter = (bytes) => bytes) {
  const requests = [];
  const server = createServer((request, response) => {
    requests.push(request.url);
    const [, id, version] = request.url.split('/');
    const archives = PACKAGES[id];
    if (!archives) return response.writeHead(404).end();
    if (version) return response.end(alter(archives[version]));
    const versions = Object.entries(archives).map(([name, bytes]) => [
      name,
      { dist: { tarball: `${url}/${id}/${name}`, shasum: createHash('sha1').update(bytes).digest('hex') } },
    ]);
    return response.end(JSON.stringify({ 'dist-tags': { latest: '1.2.0' }, versions: Object.fromEntries(versions) }));
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const url = `http://127.0.0.1:${server.address().port}`;
  const close = () => new Promise((done) => server.close(done).closeAllConnections());
  onTestFinished(close);
  return { requests, close, options: { registryUrl: url, offline: false, cacheFolder: scratchFolder() } };
}

beforeEach(() => {
  vi.stubEnv('FHIR_WORKBENCH_OFFLINE', '');
  vi.stubEnv('FHIR_WORKBENCH_REGISTRY', '');
  return () => vi.unstubAllEnvs();
});

describe('a registry', () => {
  it('supplies a package with its dependencies, which then load offline', async () => {
    const { options, requests } = await startRegistry();
    const guide = await load('example.top#1.0.0', options);
    expect(elementsOf(guide.profiles[0])['Patient.gender'].min).toBe(1);
    expect(requests).toEqual(['/example.top', '/example.top/1.0.0', '/example.base', '/example.base/1.10.0']);
    expect(await load('example.top#1.0.0', { ...options, offline: true })).toMatchObject({
      hash: guide.hash,
      problems: [],
    });
    expect(requests).toHaveLength(4);
  });

  it('can be named in the environment, and its tags are followed', async () => {
    const { options } = await startRegistry();
    vi.stubEnv('FHIR_WORKBENCH_REGISTRY', options.registryUrl);
    expect((await load(folderOf(top), { offline: false })).missingDependencies).toEqual([]);
    expect((await load('example.base#latest', options)).version).toBe('1.2.0');
  });

  it('is not asked when offline, nor for the dependencies of a file unless one is configured', async () => {
    const { options } = await startRegistry();
    const fetch = vi.fn(() => Promise.reject(new Error('No request is expected.')));
    expect((await load(folderOf(top), { offline: false, fetch })).missingDependencies).toEqual(['example.base#1.x']);
    vi.stubEnv('FHIR_WORKBENCH_OFFLINE', '1');
    await expect(load('example.top#1.0.0', { ...options, fetch })).rejects.toThrow(/no registry is in use/);
    expect(fetch).not.toHaveBeenCalled();
  });

  it('must send what its checksum promises', async () => {
    const { options } = await startRegistry(() => base('6.6.6'));
    await expect(load('example.base#2.0.0', options)).rejects.toThrow(/does not match the registry's checksum/);
  });

  it('is asked again for a download that has been damaged', async () => {
    const { options } = await startRegistry();
    await load('example.base#2.0.0', options);
    writeFileSync(join(options.cacheFolder, 'downloads', 'example.base#2.0.0.tgz'), 'damaged');
    expect((await load('example.base#2.0.0', options)).profiles).toHaveLength(1);
  });

  it('may lack the package or the version', async () => {
    const { options } = await startRegistry();
    await expect(load('example.none#1.0.0', options)).rejects.toThrow(/not in the package cache or the registry/);
    await expect(load('example.base#9.0.0', options)).rejects.toThrow(/not in the package cache or the registry/);
  });

  it('may be down, which stops only a guide that is not at hand', async () => {
    const { options, close } = await startRegistry();
    await close();
    await expect(load('example.top#1.0.0', options)).rejects.toThrow(/could not be reached/);
    expect(messagesOf(await load(folderOf(top), options))[0]).toMatch(
      /example.base#1.x, which is absent.*could not be reached/,
    );
  });

  it('is given up on when the load is cancelled', async () => {
    const { options } = await startRegistry();
    const cancel = new AbortController();
    const onProgress = (message) => message.startsWith('Downloading') && cancel.abort();
    await expect(load(folderOf(top), { ...options, signal: cancel.signal, onProgress })).rejects.toMatchObject({
      name: 'AbortError',
    });
  });
});
