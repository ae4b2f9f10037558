import { symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { loadScripts } from '../../../engine/suites/testscript/load-scripts.ts';
import { check, folderWith, op, script } from './script-files.ts';

const patient = { resourceType: 'Patient', id: 'a' };
const reading = [[op('read', { resource: 'Patient', params: '/a' }), check({ response: 'okay' })]];
const referring = (reference: string) => script(reading, { fixture: [{ id: 'f', resource: { reference } }] });

const XML = `<?xml version="1.0"?>
<TestScript xmlns="http://hl7.org/fhir">
  <contained><Patient><id value="own"/></Patient></contained>
  <name value="Één"/>
  <fixture id="f"><autocreate value="true"/><resource><reference value="#own"/></resource></fixture>
  <profile id="old"><reference value="http://a.test/r4"/></profile>
  <profile id="new" value="http://a.test/r5"/>
  <variable><name value="who"/><hint value="An id"/></variable>
  <test><name value="Read it"/>
    <action><operation><type><code value="read"/></type><destination value="2"/><params value="/\${who}"/></operation></action>
    <action><assert><response value="okay"/><stopTestOnFail value="false"/></assert></action>
    <action><assert><rule><ruleId value="r"/></rule></assert></action>
  </test>
</TestScript>`;

test('an XML script may mix the elements of STU3, R4 and R5', () => {
  const set = loadScripts(folderWith({ 'a.xml': XML }));
  expect(set).toMatchObject({
    destinations: 2,
    variables: [{ name: 'who', description: 'An id' }],
    tests: [{ id: 'testscript/a.xml/Read-it', title: 'Één: Read it' }],
  });
  const [{ profiles, fixtures, tests }] = set.scripts as [any];
  expect(Object.fromEntries(profiles)).toEqual({ old: 'http://a.test/r4', new: 'http://a.test/r5' });
  expect(fixtures).toMatchObject([
    { autocreate: true, text: '<Patient xmlns="http://hl7.org/fhir"><id value="own"/></Patient>' },
  ]);
  expect(tests[0].actions.slice(1)).toMatchObject([
    { stopTestOnFail: false },
    { unsupported: expect.stringContaining('rule "r"') },
  ]);
});

test('a file as people save it loads like a clean one, wherever it is stored', () => {
  const { hash } = loadScripts(folderWith({ 'a.xml': XML }));
  for (const saved of [`\ufeff${XML}`, XML.replaceAll('\n', '\r\n'), Buffer.from(`\ufeff${XML}`, 'utf16le')]) {
    expect(loadScripts(join(folderWith({ 'mes é/a.xml': saved }), 'mes é')).hash).toBe(hash);
  }
  expect(loadScripts(folderWith({ 'deep/A.XML': XML, 'a.json': patient })).scripts).toHaveLength(1);
});

test('the hash follows the fixtures', () => {
  const hashWith = (id: string) =>
    loadScripts(folderWith({ 'a.json': referring('p.json'), 'p.json': { ...patient, id } })).hash;
  expect(hashWith('a')).not.toBe(hashWith('b'));
});

test.each(['', '-history', '-multisystem', '-readtest', '-search', '-update'])(
  "HL7's testscript-example%s loads",
  (name) => {
    expect(
      loadScripts(`node_modules/hl7.fhir.r4.examples/TestScript-testscript-example${name}.json`).tests,
    ).not.toHaveLength(0);
  },
);

describe('fixtures', () => {
  const load = (reference: string) => {
    const folder = folderWith({
      'scripts/a.json': referring(reference),
      'scripts/Patient-a.json': patient,
      'scripts/settings.json': { password: 'x' },
      '_reference/resources/p.json': patient,
      'private/p.json': patient,
    });
    symlinkSync(join(folder, 'private'), join(folder, 'scripts/link'), 'junction');
    return loadScripts(join(folder, 'scripts/a.json')).scripts[0]?.fixtures[0]?.text;
  };

  test.each(['Patient/a', '../_reference/resources/p.json', '..\\_reference\\resources\\p.json'])(
    '%s is found',
    (reference) => {
      expect(load(reference)).toBe(JSON.stringify(patient));
    },
  );

  test.each([
    ['absent.json', 'is not there'],
    ['../private/p.json', 'outside the folder'],
    ['../_reference/../private/p.json', 'outside the folder'],
    ['link/p.json', 'outside the folder'],
    ['/private/p.json', 'never opened'],
    ['http://fixtures.test/p.json', 'never opened'],
    ['settings.json', 'neither a FHIR resource'],
    ['#absent', 'no contained resource'],
  ])('%s is refused: %s', (reference, cause) => {
    expect(() => load(reference)).toThrow(cause);
  });
});

test.each([
  [XML.slice(0, 300), /line \d+, column \d+/],
  [Buffer.from(XML, 'latin1'), /UTF-8/],
  [patient, /of type Patient, not TestScript/],
  [script([]), /has no tests/],
  [
    script(reading, { origin: [{ extension: [{ url: 'http://a.test/ext-SUT', valueBoolean: true }] }] }),
    /tests a client/,
  ],
  [script([[op('create', { resource: 'Patient', origin: 1 })]], { origin: [{ index: 1 }] }), /tests a client/],
])('what cannot run is refused with its cause (%#)', (content, cause) => {
  expect(() => loadScripts(join(folderWith({ 'a.xml': content }), 'a.xml'))).toThrow(cause);
});

test('in a folder, a damaged script is kept as a test, and what loads data comes first', () => {
  const set = loadScripts(
    folderWith({ 'A.json': script(reading), '_load/b.json': script(reading), 'cut.xml': XML.slice(0, 300) }),
  );
  expect(set.tests.map(({ id }) => id)).toEqual([
    'testscript/cut.xml',
    'testscript/_load/b.json/t1',
    'testscript/A.json/t1',
  ]);
});
