import { existsSync, readdirSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { zipSync } from 'fflate';
import { describe, expect, it } from 'vitest';
import { LIMITS } from '../../engine/base/limits.ts';
import { serializeResource } from '../../engine/fhir/serialize-resource.ts';
import { coreDefinitions } from '../../engine/guides/core/core-definitions.ts';
import { scratchFolder } from '../support/scratch.ts';
import {
  BASE,
  bytesOf,
  elementsOf,
  fileOf,
  folderOf,
  load,
  loadResources,
  messagesOf,
  packageFiles,
  profile,
  tarEntry,
  tgzOf,
} from './guide-files.ts';

const patient = profile('patient', 'Patient', { 'Patient.gender': { short: 'Género "legal" & <más>', min: 1 } });
const example = { resourceType: 'Patient', id: 'one', gender: 'other' };
const files = { ...packageFiles('example.guide#1.0.0', [patient]), 'package/example/one.json': example };
const json = JSON.stringify(patient, undefined, 2);
const xml = serializeResource(JSON.parse(json), 'xml', coreDefinitions('4.0').model, { pretty: true });
const zipOf = (entries) =>
  zipSync(Object.fromEntries(Object.entries(entries).map(([path, content]) => [path, bytesOf(content)])));

function expectPatientProfile(guide) {
  expect(guide.profiles.map(({ url }) => url)).toEqual([patient.url]);
  expect(elementsOf(guide.profiles[0])['Patient.gender']).toMatchObject({ min: 1, short: 'Género "legal" & <más>' });
}

describe('a package', () => {
  it('is the same guide as a folder, a .tgz or a .zip', async () => {
    const sources = [
      folderOf(files),
      join(folderOf(files), 'package/package.json'),
      fileOf('g.TGZ', tgzOf(files)),
      fileOf('g.zip', zipOf(files)),
    ];
    const guides = await Promise.all(sources.map((source) => load(source)));
    for (const guide of guides) {
      expectPatientProfile(guide);
      expect(guide).toMatchObject({
        name: 'example.guide',
        version: '1.0.0',
        fhirVersion: '4.0',
        hash: guides[0].hash,
        problems: [],
      });
      expect(guide.examples.map(({ resource }) => resource)).toEqual([example]);
    }
    expect((await loadResources([patient])).hash).not.toBe(guides[0].hash);
  });

  it('leaves out build records, hidden files and XML twins', async () => {
    const guide = await load(
      folderOf({
        ...files,
        'package/other/report.json': example,
        'package/.index.json': '{',
        'package/StructureDefinition-patient.xml': xml,
      }),
    );
    expect(guide.files).toHaveLength(2);
    expect(guide.problems).toEqual([]);
  });

  it('is read once into the cache, and again if that is damaged', async () => {
    const [archive, cacheFolder] = [fileOf('g.tgz', tgzOf(files)), scratchFolder()];
    const [first] = await Promise.all([load(archive, { cacheFolder }), load(archive, { cacheFolder })]);
    const [stored, ...others] = readdirSync(join(cacheFolder, 'indexed'));
    expect(others).toEqual([]);
    const again = await load(archive, { cacheFolder });
    expectPatientProfile(again);
    expect(again.hash).toBe(first.hash);
    expect(again.examples[0].parsed().positionOf(['gender']).line).toBe(4);

    writeFileSync(join(cacheFolder, 'indexed', stored), 'FWS2 damaged beyond use');
    expectPatientProfile(await load(archive, { cacheFolder }));
    writeFileSync(archive, tgzOf(packageFiles('example.guide#2.0.0', [patient])));
    expect((await load(archive, { cacheFolder })).version).toBe('2.0.0');
  });

  it('loads when the cache cannot be written', async () => {
    expectPatientProfile(await load(fileOf('g.tgz', tgzOf(files)), { cacheFolder: fileOf('not-a-folder', '') }));
  });
});

describe('an archive', () => {
  it('cannot reach outside itself', async () => {
    const outside = join(scratchFolder(), 'escaped.json');
    const link = tarEntry('package/link.json', '', { type: 'SymbolicLink', linkpath: fileOf('secret.json', example) });
    const escaping = { ...files, '../escaped.json': example, [outside]: example };
    for (const archive of [fileOf('g.tgz', tgzOf(escaping, link)), fileOf('g.zip', zipOf(escaping))]) {
      const guide = await load(archive);
      expect(guide.files).toHaveLength(2);
      expect(messagesOf(guide)).toEqual(Array(2).fill(expect.stringContaining('leads out of the archive')));
    }
    expect(existsSync(outside)).toBe(false);
  });

  it('is refused by its headers when it would unpack to too much', async () => {
    const huge = tarEntry('package/huge.json', '', { size: LIMITS.unpackedBytes + 1 });
    await expect(load(fileOf('g.tgz', tgzOf(files, huge)))).rejects.toThrow(/unpacks to more than 1024 MiB/);
  });

  it.each([
    ['g.tgz', tgzOf(files).subarray(0, 300), /damaged or incomplete/],
    ['g.zip', zipOf(files).subarray(0, 300), /damaged or incomplete/],
    ['g.tgz', '<html>Not found</html>', /not an archive/],
  ])('says so when %s is broken', async (name, bytes, message) => {
    await expect(load(fileOf(name, bytes))).rejects.toThrow(message);
  });
});

describe('loose files', () => {
  it.each([
    ['p.json', `\uFEFF${json}`],
    ['perfil clínico/P.JSON', json.replaceAll('\n', '\r\n')],
    ['p.json', Buffer.from(`\uFEFF${json}`, 'utf16le')],
    ['a/b/p.XML', Buffer.from(`\uFEFF${xml}`, 'utf16le').swap16()],
    ['all.json', { resourceType: 'Bundle', type: 'collection', entry: [{ resource: patient }] }],
  ])('are read however %s was saved', async (name, content) => {
    expectPatientProfile(await load(folderOf({ [name]: content })));
    expectPatientProfile(await load(fileOf(name, content)));
  });

  it('load beside bad ones, each reported with its position', async () => {
    const folder = folderOf({
      'good.json': patient,
      'cut.json': json.slice(0, 90),
      'cut.xml': xml.slice(0, 150),
      'latin.json': Buffer.from(json, 'latin1'),
      'settings.json': { a: 1 },
    });
    symlinkSync(folder, join(folder, 'loop'), 'junction');
    const guide = await load(folder);
    expectPatientProfile(guide);
    const errors = guide.problems.filter(({ severity, position }) => severity === 'error' && position.line > 1);
    expect(errors.map(({ file }) => file).sort()).toEqual(['cut.json', 'cut.xml', 'latin.json']);
  });

  it('take their name and dependencies from an ImplementationGuide', async () => {
    const resource = {
      resourceType: 'ImplementationGuide',
      packageId: 'example.loose',
      version: '3.0.0',
      fhirVersion: ['4.3.0'],
      dependsOn: [{ packageId: 'example.base', version: '1.0.0' }],
    };
    expect(await loadResources([patient, resource])).toMatchObject({
      name: 'example.loose',
      fhirVersion: '4.3',
      missingDependencies: ['example.base#1.0.0'],
    });
  });

  it('report a URL that is defined twice', async () => {
    const guide = await loadResources([patient, patient]);
    expectPatientProfile(guide);
    expect(messagesOf(guide)).toEqual([expect.stringContaining('is also defined in 0.json')]);
  });

  it.each([
    [() => folderOf({ 'notes.txt': 'Nothing here' }), /There is no guide in/],
    [() => folderOf({ 'one.json': example }), /instances, but no definitions/],
    [() => fileOf('cut.json', json.slice(0, 90)), /No definition could be read.*line \d+, column \d+/],
    [() => 'nowhere', /no file, folder or bundled guide named "nowhere".*lmdi/],
  ])('are refused when there is no guide among them (%#)', async (source, message) => {
    await expect(load(source())).rejects.toThrow(message);
  });
});

describe('the FHIR version', () => {
  const stating = (...versions) =>
    versions.map((fhirVersion, index) => profile(`p${index}`, 'Patient', {}, { fhirVersion }));

  it('is the one most files state, and the rest are reported', async () => {
    const guide = await loadResources(stating('4.0.1', '5.0.0', '5.0.0'));
    expect(guide.fhirVersion).toBe('5.0');
    expect(guide.problems).toMatchObject([{ file: '0.json', message: expect.stringContaining('Mixed FHIR versions') }]);
  });

  it('can be chosen for loose files, but not against a manifest', async () => {
    expect((await loadResources(stating('4.0.1'), { fhirVersion: '5.0' })).fhirVersion).toBe('5.0');
    expect((await load([], { fhirVersion: '4.3' })).definitions.model.fhirVersion).toBe('4.3');
    await expect(load(folderOf(files), { fhirVersion: '5.0' })).rejects.toThrow(/is for FHIR R4, but R5 was asked for/);
  });

  it('must be a supported one', async () => {
    await expect(loadResources(stating('3.0.2'))).rejects.toThrow(/FHIR 3.0.2, which the workbench does not support/);
  });
});

describe('a saved page', () => {
  const escaped = json.replaceAll('&', '&amp;').replaceAll('<', '&lt;').replaceAll('"', '&quot;');
  const displayed = xml
    .replaceAll('&quot;', '"')
    .replaceAll('&lt;', '<')
    .replaceAll('&gt;', '>')
    .replaceAll('&amp;', '&')
    .replace('<url', '<text><status value="generated"/><div>a & <b></div></text><url');

  it.each([
    ['page.txt', `Profile {of} a patient\n${json}\nFooter }`],
    ['page.txt', `Heading\n${xml}\nFooter`],
    ['page.txt', `XML\n${xml.slice(0, 200)}</StructureDefinition>\nJSON\n${json}`],
    ['page.txt', `${xml}\n${json.replace(/^ +/gm, (indent) => '\u00a0'.repeat(indent.length))}`],
    ['page.txt', `Heading\n${displayed}`],
    [
      'page.html',
      `<!DOCTYPE html><html><body><pre><code>${escaped.replace('&quot;url&quot;', '<a href="#">$&</a>')}</code></pre></body></html>`,
    ],
  ])('gives up the definition that it embeds (%#)', async (name, text) => {
    expectPatientProfile(await load(fileOf(name, text)));
  });

  it('keeps the positions of the page', async () => {
    const guide = await load(fileOf('page.txt', `One\nTwo\n${json}`));
    expect(guide.files[0].parsed().positionOf(['url']).line).toBe(6);
  });

  it('says what to supply when it has only tables', async () => {
    await expect(load(fileOf('page.txt', `Name\tCard.\nPatient.gender\t1..1\n${BASE}patient`))).rejects.toThrow(
      /Supply the guide's package/,
    );
  });
});
