import { cpSync, existsSync, mkdirSync, readdirSync, readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { Decimal } from '../../engine/fhir/json-value.ts';
import { checkTest, deleteTest, saveTest, switchTests, testText } from '../../engine/suites/edit-suite.ts';
import { suiteJsonSchemas } from '../../engine/suites/json-schemas.ts';
import { readSuite } from '../../engine/suites/read-suite.ts';
import { suiteHash } from '../../engine/suites/suite-hash.ts';
import { writeSuite } from '../../engine/suites/write-suite.ts';
import { scratchFolder } from '../support/scratch.ts';

const FILE = 'generated/rest/basic.json';
const fixture = (name) => ({ name, resource: { resourceType: 'Basic', amount: new Decimal('1.50') } });
const made = (id, name = 'one', title = id): any => ({
  id,
  title,
  kind: 'rest',
  level: 'SHALL',
  source: {},
  steps: [{ do: 'create', fixture: name }],
});

function suiteOf(
  tests = [made('rest/Basic/a'), made('rest/Basic/b')],
  fixtures = [fixture('one')],
  sources = ['lmdi'],
): any {
  const guide = { sources, name: 'guide', fhirVersion: '4.0' };
  const manifest = {
    format: 1,
    name: 'suite',
    guide,
    options: { rejectionLevel: 'SHALL' },
    requires: [],
    guideFaults: [],
    coverage: [],
  };
  return { manifest, fixtures, tests };
}

function written(suite = suiteOf()) {
  const folder = scratchFolder();
  writeSuite(folder, suite);
  return folder;
}

function edit(folder, file, change) {
  writeFileSync(join(folder, file), change(readFileSync(join(folder, file), 'utf8')));
}

function contents(folder) {
  const files = readdirSync(folder, { recursive: true, withFileTypes: true }).filter((entry) => entry.isFile());
  return Object.fromEntries(
    files.map(({ parentPath, name }) => [
      join(parentPath, name).slice(folder.length),
      readFileSync(join(parentPath, name), 'utf8'),
    ]),
  );
}

const titles = (folder) => Object.fromEntries(readSuite(folder).tests.map(({ id, title }) => [id, title]));

describe('a suite folder', () => {
  it('gives back what was written, with decimals and odd keys, and the same hash', () => {
    const odd = { name: 'odd', resource: JSON.parse('{"resourceType":"Basic","__proto__":{"a":1}}') };
    const suite = suiteOf(undefined, [fixture('one'), odd]);
    const stored = readSuite(written(suite));
    expect(JSON.stringify(stored.fixtures)).toBe(JSON.stringify(suite.fixtures));
    expect(JSON.stringify(stored.fixtures)).toContain('1.50');
    expect(stored.tests).toEqual(suite.tests);
    expect(suiteHash(stored)).toBe(suiteHash(suite));
  });

  it('has the same bytes whatever the order of the keys given', () => {
    const reversed = suiteOf(suiteOf().tests.map((test) => Object.fromEntries(Object.entries(test).toReversed())));
    expect(contents(written(reversed))).toEqual(contents(written()));
  });

  it('has a hash that heeds the digits of a decimal but not the order of keys', () => {
    const hashWith = (resource) => suiteHash(suiteOf(undefined, [{ name: 'one', resource }]));
    expect(hashWith({ amount: new Decimal('1.50'), resourceType: 'Basic' })).toBe(suiteHash(suiteOf()));
    expect(hashWith({ resourceType: 'Basic', amount: 1.5 })).not.toBe(suiteHash(suiteOf()));
  });

  it('finds its guide after both are moved, and keeps names as names', () => {
    const root = scratchFolder();
    writeSuite(join(root, 'old/suite'), suiteOf(undefined, undefined, [join(root, 'old/guide'), 'lmdi', 'a.b#1.0.0']));
    renameSync(join(root, 'old'), join(root, 'new'));
    expect(readSuite(join(root, 'new/suite')).manifest.guide.sources).toEqual([
      join(root, 'new/guide'),
      'lmdi',
      'a.b#1.0.0',
    ]);
  });

  it('keeps hostile ids inside the folder', () => {
    const folder = written(suiteOf([made('rest/..\\..\\x/a'), made('rest/CON/a'), made('../../y')]));
    expect(readdirSync(join(folder, 'generated/rest')).sort()).toEqual(['con-tests.json', 'other.json', 'x.json']);
  });

  it('reads files as editors save them', () => {
    const folder = written();
    const before = suiteHash(readSuite(folder));
    edit(folder, FILE, (text) => Buffer.from(`\uFEFF${text.replaceAll('\n', '\r\n')}`, 'utf16le'));
    expect(suiteHash(readSuite(folder))).toBe(before);
    expect(readSuite(folder).origins.get('rest/Basic/a').origin).toBe('generated');
  });

  it('refuses a newer format, to read and to overwrite', () => {
    const folder = written();
    edit(folder, 'suite.json', (text) => text.replace('"format": 1', '"format": 2, "novelty": true'));
    const before = contents(folder);
    expect(() => readSuite(folder)).toThrow(/has format 2.*Update FHIR Workbench/);
    expect(() => writeSuite(folder, suiteOf())).toThrow(/has format 2/);
    expect(contents(folder)).toEqual(before);
  });

  it('names the file and line of a mistake, and will not regenerate over it', () => {
    const folder = written();
    edit(folder, FILE, (text) => text.replace('"SHALL"', '"MUST"'));
    expect(() => readSuite(folder)).toThrow(/basic\.json cannot be used \(line 7, column 7: tests\[0]\.level/);
    expect(() => writeSuite(folder, suiteOf())).toThrow(/basic\.json/);
    expect(readFileSync(join(folder, FILE), 'utf8')).toContain('MUST');
  });

  it('refuses two authored tests of one id', () => {
    const folder = written();
    saveTest(folder, testText(made('mine')));
    cpSync(join(folder, 'authored/tests.json'), join(folder, 'authored/copy.json'));
    expect(() => readSuite(folder)).toThrow(/test mine twice: in authored\/copy.json and in authored\/tests.json/);
  });

  it.each([
    ['suite.json', '{"name":"something else"}'],
    ['generated/data.json', '{}'],
  ])('is not written over a foreign %s', (file, text) => {
    const folder = scratchFolder();
    mkdirSync(join(folder, 'generated'));
    writeFileSync(join(folder, file), text);
    expect(() => writeSuite(folder, suiteOf())).toThrow(/empty folder/);
    expect(Object.values(contents(folder))).toEqual([text]);
  });
});

describe('regenerating', () => {
  const next = suiteOf([made('rest/Basic/a', 'two', 'new a'), made('rest/Basic/b', 'two', 'new b')], [fixture('two')]);

  it('removes what it no longer makes, and nothing else', () => {
    const folder = written();
    writeFileSync(join(folder, 'generated/rest/notes.txt'), 'mine');
    writeFileSync(join(folder, 'generated/rest/mine.json'), JSON.stringify({ tests: [made('mine', 'two')] }));
    writeSuite(folder, suiteOf([made('rest/Other/a', 'two')], [fixture('two')]));
    expect(readdirSync(join(folder, 'generated/rest')).sort()).toEqual(['mine.json', 'notes.txt', 'other.json']);
    expect(existsSync(join(folder, 'authored'))).toBe(false);
  });

  it.each([
    ['saved', (folder) => saveTest(folder, testText(made('rest/Basic/a', 'one', 'edited')))],
    [
      'made in the file',
      (folder) => edit(folder, FILE, (text) => text.replace('"title": "rest/Basic/a"', '"title": "edited"')),
    ],
  ])('keeps an edit %s, with the fixture it needs, until it is deleted', (_, change) => {
    const folder = written();
    change(folder);
    writeSuite(folder, next);
    writeSuite(folder, next);
    expect(titles(folder)).toEqual({ 'rest/Basic/a': 'edited', 'rest/Basic/b': 'new b' });
    expect(readSuite(folder).fixtures.map(({ name }) => name)).toEqual(['two', 'one']);
    expect(readSuite(folder).origins.get('rest/Basic/a').origin).toBe('edited');
    deleteTest(folder, 'rest/Basic/a');
    expect(titles(folder)['rest/Basic/a']).toBe('new a');
  });

  it('keeps an edited fixture and a test added to a generated file', () => {
    const folder = written();
    edit(folder, 'generated/fixtures/basic.json', (text) => text.replace('1.50', '2.50'));
    edit(folder, FILE, (text) => text.replace('"tests": [', `"tests": [${JSON.stringify(made('mine'))},`));
    writeSuite(folder, suiteOf());
    expect(JSON.stringify(readSuite(folder).fixtures)).toContain('2.50');
    expect(readSuite(folder).origins.get('mine')).toEqual({ file: 'authored/edited.json', origin: 'authored' });
  });

  it('keeps tests switched off, whether by name or by cutting them out', () => {
    const folder = written();
    const before = suiteHash(readSuite(folder));
    switchTests(folder, ['rest/Basic/a'], false);
    expect(suiteHash(readSuite(folder))).not.toBe(before);
    edit(folder, FILE, (text) => JSON.stringify({ tests: JSON.parse(text).tests.slice(0, 1) }));
    writeSuite(folder, suiteOf());
    expect(readSuite(folder).manifest.switchedOff).toEqual(['rest/Basic/a', 'rest/Basic/b']);
    switchTests(folder, ['rest/Basic/a', 'rest/Basic/b'], true);
    expect(suiteHash(readSuite(folder))).toBe(before);
  });

  it('counts the tests of a lost file as switched off, until it brings them back', () => {
    const folder = written();
    rmSync(join(folder, FILE));
    expect(readSuite(folder).manifest.switchedOff).toEqual(['rest/Basic/a', 'rest/Basic/b']);
    writeSuite(folder, suiteOf());
    expect(readSuite(folder).manifest.switchedOff).toEqual([]);
  });

  it('changes nothing if one file cannot be written', () => {
    const folder = written();
    writeFileSync(join(folder, 'generated/search'), 'in the way of a folder');
    const before = contents(folder);
    const larger = suiteOf([...next.tests, { ...made('search/Basic/a', 'two'), kind: 'search' }], next.fixtures);
    expect(() => writeSuite(folder, larger)).toThrow(/cannot be written/);
    expect(contents(folder)).toEqual(before);
  });

  it('takes nothing for an edit when only the checksums are lost', () => {
    const folder = written();
    const before = contents(folder);
    rmSync(join(folder, 'generated/checksums.json'));
    writeSuite(folder, suiteOf());
    expect(contents(folder)).toEqual(before);
  });
});

describe('checking a test', () => {
  const text = testText(made('a-test-whose-id-is-long-enough-to-need-several-lines'));

  it.each([
    ['broken JSON', ['"rest",', '"rest"'], 5, /comma/],
    ['an unknown property', ['"source"', '"sorce": 1, "source"'], 6, /^sorce: There is no such property/],
    ['a missing property', ['"level": "SHALL",', ''], 1, /^level:/],
    [
      'a mistake inside an expectation',
      ['"one"', '"one", "expect": { "status": 200 }'],
      7,
      /^steps\[0]\.expect\.status:/,
    ],
    ['an unknown fixture', ['"one"', '"none"'], 7, /"none" is neither a fixture/],
    [
      'a patch that leads nowhere',
      ['"one"', '"one", "patch": [{ "op": "remove", "path": "/x" }]'],
      7,
      /cannot remove \/x/,
    ],
  ])('places %s', (_, [from, to], line, message) => {
    expect(checkTest(suiteOf(), text.replace(from, to))).toMatchObject([
      { line, message: expect.stringMatching(message) },
    ]);
  });

  it('saves only a sound test, and deletes only an authored one', () => {
    const folder = written();
    expect(checkTest(suiteOf(), text)).toEqual([]);
    expect(() => saveTest(folder, text.replace('"one"', '"none"'))).toThrow(/not saved \(line 7/);
    expect(() => deleteTest(folder, 'rest/Basic/a')).toThrow(/Switch it off/);
  });
});

it.each(Object.entries(suiteJsonSchemas()))(
  'docs/%s is current (node scripts/write-suite-schemas.ts)',
  (name, schema) => {
    expect(JSON.parse(readFileSync(join('docs', name), 'utf8'))).toEqual(schema);
  },
);
