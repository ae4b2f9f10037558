import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { BASE, elementsOf, fileOf, folderOf, load, messagesOf, packageFiles, profile, tgzOf } from './guide-files.ts';

const basePackage = (version, element) =>
  packageFiles(`example.base#${version}`, [
    profile('base', 'Patient', { [`Patient.${element}`]: { min: 1 } }, { version }),
  ]);
const derived = (name, baseDefinition = `${BASE}base`) => profile(name, 'Patient', {}, { baseDefinition });
const top = packageFiles('example.top#1.0.0', [derived('top')], {
  'hl7.fhir.r4.core': '4.0.1',
  'example.base': '1.0.x',
});
const requiredIn = (structure) =>
  Object.values(elementsOf(structure))
    .filter(({ id, min }) => min > 0 && id.split('.').length === 2)
    .map(({ id }) => id);
const under = (folder, files) =>
  Object.fromEntries(Object.entries(files).map(([path, content]) => [`${folder}/${path}`, content]));

function expectTopOverBase(guide) {
  expect(guide).toMatchObject({ name: 'example.top', missingDependencies: [], problems: [] });
  expect(guide.profiles.map(requiredIn)).toEqual([['Patient.gender']]);
}

describe('a dependency', () => {
  const base = basePackage('1.0.2', 'gender');

  it('comes from a further source', async () => {
    expectTopOverBase(await load([folderOf(top), fileOf('any.tgz', tgzOf(base))]));
  });

  it('is found beside the archive, and does not become the guide of a folder', async () => {
    const folder = folderOf({ 'example.base-1.0.2.tgz': tgzOf(base), 'top.tgz': tgzOf(top) });
    expectTopOverBase(await load(join(folder, 'top.tgz')));
    expectTopOverBase(await load(folder));
    expectTopOverBase(await load(folderOf({ ...under('a', base), ...under('b', top) })));
  });

  it('comes from the standard package cache, in the newest version that fits', async () => {
    const packageCache = folderOf({
      ...under('example.top#1.0.0', top),
      ...under('example.base#1.0.9', basePackage('1.0.9', 'name')),
      ...under('example.base#1.0.10', basePackage('1.0.10', 'gender')),
      ...under('example.base#1.1.0', basePackage('1.1.0', 'name')),
    });
    expectTopOverBase(await load('example.top#1.0.0', { packageCache }));
  });

  it('may be absent, which is said along with what goes unchecked', async () => {
    const guide = await load(folderOf(top));
    expect(guide.missingDependencies).toEqual(['example.base#1.0.x']);
    expect(guide.profiles).toHaveLength(1);
    expect(messagesOf(guide)).toEqual([
      expect.stringMatching(/example.base#1.0.x, which is absent.*unchecked/),
      expect.stringMatching(/base is not available/),
    ]);
  });

  it('may be supplied in another version, with a warning', async () => {
    const guide = await load([folderOf(top), folderOf(basePackage('2.0.0', 'name'))]);
    expect(guide.profiles.map(requiredIn)).toEqual([['Patient.name']]);
    expect(messagesOf(guide)).toEqual([expect.stringContaining('example.base#2.0.0 is used in its place')]);
  });

  it('may depend on its dependent', async () => {
    const circular = {
      ...base,
      'package/package.json': { ...base['package/package.json'], dependencies: { 'example.top': '1.0.0' } },
    };
    expectTopOverBase(await load([folderOf(top), folderOf(circular)]));
  });

  it('cannot name a path', async () => {
    const folder = folderOf({ ...under('example.base#1.0.2', base), 'cache/empty': '' });
    const guide = await load(
      folderOf(packageFiles('example.top#1.0.0', [derived('top')], { '../example.base': '1.0.2' })),
      { packageCache: join(folder, 'cache') },
    );
    expect(guide.missingDependencies).toEqual(['../example.base#1.0.2']);
  });
});

describe('two versions of one package', () => {
  it('each serve those who depend on them, and versioned canonicals choose', async () => {
    const middle = packageFiles('example.middle#1.0.0', [derived('middle')], { 'example.base': '1.0.0' });
    const guide = packageFiles('example.top#1.0.0', [derived('top'), derived('pinned', `${BASE}base|1.0.0`)], {
      'example.middle': '1.0.0',
      'example.base': '2.0.0',
    });
    const { definitions } = await load(
      [guide, basePackage('1.0.0', 'gender'), middle, basePackage('2.0.0', 'name')].map(folderOf),
    );
    const required = (name) => requiredIn(definitions.structure(BASE + name));
    expect(['top', 'middle', 'pinned', 'base|2.0', 'base'].map(required)).toEqual([
      ['Patient.name'],
      ['Patient.gender'],
      ['Patient.gender'],
      ['Patient.name'],
      ['Patient.name'],
    ]);
    expect(definitions.structure(`${BASE}base|3.0.0`)).toBeUndefined();
    expect(definitions.structure(`${BASE}base`, definitions.structure(`${BASE}middle`)).version).toBe('1.0.0');
  });
});

describe("a guide's search parameters", () => {
  it('come before the core ones, and malformed ones are left out', async () => {
    const parameter = {
      resourceType: 'SearchParameter',
      id: 'a',
      url: `${BASE}a`,
      code: 'shoe',
      base: ['DomainResource'],
      type: 'token',
    };
    const { definitions } = await load(
      folderOf({ 'a.json': parameter, 'b.json': { ...parameter, url: `${BASE}b`, code: 7 } }),
    );
    expect(definitions.searchParameters('Patient').filter(({ url }) => url.startsWith(BASE))).toEqual([parameter]);
    expect(definitions.searchParameters('Patient')[0]).toEqual(parameter);
    expect(definitions.searchParameters('Bundle')).not.toContainEqual(parameter);
  });
});
