import { expect, test } from 'vitest';
import { CORE, extension, judgeBy, observation, profile, urlOf, valueSet } from './harness.ts';

const by = (type, path, more) => ({ slicing: { discriminator: [{ type, path }], rules: 'open', ...more } });
const systems = (...names) => ({ identifier: names.map((name) => ({ system: `urn:test:${name}` })) });
const identifiers = (more) =>
  judgeBy([
    profile('p', 'Patient', {
      'Patient.identifier': by('value', 'system', more),
      'Patient.identifier:a': { min: 1, max: '1' },
      'Patient.identifier:a.system': { fixedUri: 'urn:test:a' },
      'Patient.identifier:b': { patternIdentifier: { system: 'urn:test:b' } },
    }),
  ]);

test('an open slicing counts each slice and lets other values be', async () => {
  const { broken } = await identifiers();
  expect(broken(systems('x', 'b', 'a'))).toEqual([]);
  expect(broken({})).toEqual(['Patient.identifier:a/min']);
  expect(broken(systems('a', 'a'))).toEqual(['Patient.identifier:a/max']);
});

test.each([
  [{ rules: 'closed' }, ['b', 'a'], ['a', 'x']],
  [{ rules: 'openAtEnd' }, ['a', 'x'], ['x', 'a']],
  [{ ordered: true }, ['a', 'x', 'b'], ['b', 'a']],
])('a slicing with %j takes %j and refuses %j', async (slicing, good, bad) => {
  const { broken } = await identifiers(slicing);
  expect([broken(systems(...good)), broken(systems(...bad))]).toEqual([[], ['Patient.identifier/slicing']]);
});

const component = (content) => observation({ component: [{ code: { text: 'Part' }, ...content }] });
const coded = (code) => ({ code: { coding: [{ system: 'urn:test:s', code }] } });
const marked = (valueCode) => ({ extension: [{ url: 'urn:test:mark', valueCode }] });

test.each([
  ['exists', 'value', { '.value[x]': { min: 1 } }, { valueString: 'a' }, {}],
  ['type', 'value', { '.value[x]': { type: [{ code: 'boolean' }] } }, { valueBoolean: true }, { valueString: 'a' }],
  [
    'value',
    'code',
    { '.code': { binding: { strength: 'required', valueSet: urlOf('v', 'ValueSet') } } },
    coded('a'),
    coded('b'),
  ],
  [
    'value',
    'code.coding.code',
    { '.code.coding': by('value', 'code'), '.code.coding:c': { min: 1 }, '.code.coding:c.code': { fixedCode: 'a' } },
    coded('a'),
    coded('b'),
  ],
  [
    'value',
    "extension('urn:test:mark').value",
    {
      '.extension:m': { min: 1 },
      '.extension:m.url': { fixedUri: 'urn:test:mark' },
      '.extension:m.value[x]': { type: [{ code: 'code' }], fixedCode: 'a' },
    },
    marked('a'),
    marked('b'),
  ],
])('a discriminator of type %s at %s', async (type, path, rules, inside, outside) => {
  const slice = 'Observation.component:s';
  const below = Object.fromEntries(Object.entries(rules).map(([id, each]) => [slice + id, each]));
  const { broken } = await judgeBy([
    profile('p', 'Observation', { 'Observation.component': by(type, path), [slice]: { min: 1 }, ...below }),
    valueSet('v', 'urn:test:s', ['a']),
  ]);
  expect([broken(component(inside)), broken(component(outside))]).toEqual([[], [`${slice}/min`]]);
});

test('a profile discriminator tries each entry against the profile', async () => {
  const { broken } = await judgeBy([
    profile('p', 'Bundle', {
      'Bundle.entry': by('profile', 'resource'),
      'Bundle.entry:s': { min: 1 },
      'Bundle.entry:s.resource': { type: [{ code: 'Patient', profile: [urlOf('active')] }] },
    }),
    profile('active', 'Patient', { 'Patient.active': { min: 1 } }),
  ]);
  const bundle = (content) => ({
    type: 'collection',
    entry: [{ fullUrl: 'urn:a:b', resource: { resourceType: 'Patient', ...content } }],
  });
  expect([broken(bundle({ active: true })), broken(bundle({}))]).toEqual([[], ['Bundle.entry:s/min']]);
});

test("a target's type shows in its reference, but its profile needs the target", async () => {
  const members = (type, target) =>
    judgeBy([
      profile('p', 'Observation', {
        'Observation.performer': by(type, 'resolve()'),
        'Observation.performer:s': { min: 1, type: [{ code: 'Reference', targetProfile: [target] }] },
      }),
      profile('active', 'Patient', { 'Patient.active': { min: 1 } }),
    ]);
  const doneBy = (reference) => observation({ performer: [{ reference }] });
  const byType = await members('type', `${CORE}Patient`);
  expect([byType.broken(doneBy('Patient/1')), byType.broken(doneBy('Organization/1'))]).toEqual([
    [],
    ['Observation.performer:s/min'],
  ]);
  const byProfile = await members('profile', urlOf('active'));
  expect(byProfile.broken(doneBy('Patient/1'))).toEqual([]);
  expect(byProfile.unchecked(doneBy('Patient/1'))).toContain('Observation.performer:s/min');
  expect(byProfile.broken(doneBy('Patient/1'), { resolveReference: () => ({ resourceType: 'Patient' }) })).toEqual([
    'Observation.performer:s/min',
  ]);
});

test('position, in R5', async () => {
  const elements = {
    'Patient.name': by('position', '$this'),
    'Patient.name:first': { min: 1, max: '1' },
    'Patient.name:first.family': { min: 1 },
    'Patient.name:rest': {},
  };
  const { broken } = await judgeBy([profile('p', 'Patient', elements)], '5.0');
  const name = [{ family: 'A' }, { text: 'B' }];
  expect([broken({ name }), broken({ name: name.toReversed() })]).toEqual([[], ['Patient.name:first.family/min']]);
});

test('a re-slice divides its own slice only', async () => {
  const { broken } = await judgeBy([
    profile('p', 'Patient', {
      'Patient.telecom': by('value', 'system'),
      'Patient.telecom:phone': { patternContactPoint: { system: 'phone' }, ...by('value', 'use') },
      'Patient.telecom:phone/work': { min: 1, patternContactPoint: { system: 'phone', use: 'work' } },
    }),
  ]);
  const reachable = (system) => ({ telecom: [{ system, use: 'work' }] });
  expect([broken(reachable('phone')), broken(reachable('fax'))]).toEqual([[], ['Patient.telecom:phone/work/min']]);
});

test('a slicing that cannot discriminate refuses only what no reading allows', async () => {
  const { broken, unchecked } = await judgeBy([
    profile('p', 'Patient', {
      'Patient.name': by('value', 'use', { rules: 'closed' }),
      'Patient.name:a': { min: 1, max: '1' },
      'Patient.name:a.family': { min: 1 },
    }),
  ]);
  const twoNames = { name: [{ family: 'A' }, { family: 'B' }] };
  expect(broken(twoNames)).toEqual([]);
  expect(unchecked(twoNames)).toContain('Patient.name:a/min');
  expect(broken({ name: [{ text: 'A' }] })).toEqual(['Patient.name:a/min', 'Patient.name/slicing']);
});

test('an extension is still held to its definition after a slice that uses it was tried and ruled out', async () => {
  const { broken } = await judgeBy([
    profile('p', 'Bundle', {
      'Bundle.entry': by('profile', 'resource'),
      'Bundle.entry:s': {},
      'Bundle.entry:s.resource': { type: [{ code: 'Patient', profile: [urlOf('owner')] }] },
    }),
    profile('owner', 'Patient', {
      'Patient.extension:pet': { type: [{ code: 'Extension', profile: [urlOf('pet')] }] },
    }),
    extension('pet', { 'Extension.value[x]': { type: [{ code: 'string' }] } }),
  ]);
  const resource = { resourceType: 'Patient', extension: [{ url: urlOf('pet'), valueBoolean: true }] };
  expect(broken({ type: 'collection', entry: [{ fullUrl: 'urn:a:b', resource }] })).toEqual([
    'pet/Extension.value[x]/type',
  ]);
});
