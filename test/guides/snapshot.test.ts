import * as fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { BASE, CORE, elementsOf, loadResources, messagesOf, profile } from './guide-files.ts';

async function snapshotOf(resources, options = {}) {
  const guide = await loadResources(resources, options);
  expect(guide.problems).toEqual([]);
  return elementsOf(guide.definitions.structure(resources[0].url));
}

const codesOf = (element) => element.type.map(({ code }) => code);
const bySystem = { slicing: { discriminator: [{ type: 'value', path: 'system' }], rules: 'open' } };

describe('snapshots', () => {
  it('reach inside datatypes, primitives and CodeableReference', async () => {
    const elements = await snapshotOf([
      profile(
        'p',
        'MedicationStatement',
        {
          'MedicationStatement.medication.concept.coding.code': { min: 1 },
          'MedicationStatement.status.extension': { max: '0' },
        },
        { fhirVersion: '5.0.0' },
      ),
    ]);
    expect(elements['MedicationStatement.medication.concept.coding.code']).toMatchObject({
      min: 1,
      base: { path: 'Coding.code' },
    });
    expect(elements['MedicationStatement.medication.reference'].min).toBe(0);
    expect(elements['MedicationStatement.status.extension'].max).toBe('0');
  });

  it('unfold a content reference as first defined', async () => {
    const elements = await snapshotOf([
      profile('p', 'Questionnaire', {
        'Questionnaire.item.text': { min: 1 },
        'Questionnaire.item.item.prefix': { min: 1 },
      }),
    ]);
    expect(elements['Questionnaire.item.item.prefix'].min).toBe(1);
    expect(elements['Questionnaire.item.item.text'].min).toBe(0);
    expect(elements['Questionnaire.item.item'].contentReference).toBeUndefined();
  });

  it('read a type name as a slice that leaves the other types', async () => {
    const elements = await snapshotOf([profile('p', 'Observation', { 'Observation.valueQuantity.unit': { min: 1 } })]);
    expect(elements['Observation.value[x]:valueQuantity.unit']).toMatchObject({
      min: 1,
      path: 'Observation.value[x].unit',
    });
    expect(codesOf(elements['Observation.value[x]'])).toContain('string');
  });

  it('narrow a choice to a required type slice', async () => {
    const elements = await snapshotOf([
      profile('p', 'Observation', { 'Observation.value[x]:valueString': { min: 1 } }),
    ]);
    expect(elements['Observation.value[x]']).toMatchObject({ min: 1, type: [{ code: 'string' }] });
  });

  it('carry slices down a chain, and re-slice them', async () => {
    const parent = profile('parent', 'Patient', {
      'Patient.identifier': bySystem,
      'Patient.identifier:a': { min: 1 },
      'Patient.identifier:a.system': { fixedUri: 'urn:a' },
      'Patient.identifier:b': {},
    });
    const child = profile(
      'child',
      'Patient',
      {
        'Patient.identifier:a.value': { min: 1 },
        'Patient.identifier:a/old': { max: '1' },
        'Patient.identifier:a/old.use': { fixedCode: 'old' },
      },
      { baseDefinition: parent.url },
    );
    const elements = await snapshotOf([child, parent]);
    expect(Object.keys(elements).filter((id) => /:[^.]*$/.test(id))).toEqual([
      'Patient.identifier:a',
      'Patient.identifier:a/old',
      'Patient.identifier:b',
    ]);
    expect(elements['Patient.identifier:a/old'].min).toBe(0);
    expect(elements['Patient.identifier:a/old.system'].fixedUri).toBe('urn:a');
    expect(elements['Patient.identifier:a/old.value'].min).toBe(1);
    expect(elements['Patient.identifier:a.use'].fixedCode).toBeUndefined();
  });

  it('place elements without ids in the slice before them', async () => {
    const element = [
      { path: 'Patient.identifier', ...bySystem },
      ...['a', 'b'].flatMap((sliceName) => [
        { path: 'Patient.identifier', sliceName },
        { path: 'Patient.identifier.system', fixedUri: `urn:${sliceName}` },
      ]),
      { path: 'Patient.name.family', min: 1 },
    ];
    const elements = await snapshotOf([profile('p', 'Patient', {}, { differential: { element } })]);
    expect(elements['Patient.identifier:a.system'].fixedUri).toBe('urn:a');
    expect(elements['Patient.identifier:b.system'].fixedUri).toBe('urn:b');
    expect(elements['Patient.name.family'].min).toBe(1);
  });

  it('take one name on an unsliced element as a label', async () => {
    const elements = await snapshotOf([profile('p', 'Patient', { 'Patient.birthDate:born': { min: 1 } })]);
    expect(elements['Patient.birthDate'].min).toBe(1);
    expect(elements['Patient.birthDate:born']).toBeUndefined();
  });

  it('bring in an extension, even one that contains itself', async () => {
    const usesIt = { type: [{ code: 'Extension', profile: [`${BASE}e`] }] };
    const extension = profile('e', 'Extension', {
      Extension: { max: '1' },
      'Extension.extension:inner': usesIt,
      'Extension.url': { fixedUri: `${BASE}e` },
      'Extension.value[x]': { type: [{ code: 'Coding' }] },
    });
    const elements = await snapshotOf([
      profile('p', 'Patient', { 'Patient.extension:e': usesIt, 'Patient.extension:e.valueCoding.code': { min: 1 } }),
      extension,
    ]);
    expect(elements['Patient.extension'].slicing.discriminator).toEqual([{ type: 'value', path: 'url' }]);
    expect(elements['Patient.extension:e'].max).toBe('1');
    expect(elements['Patient.extension:e.url'].fixedUri).toBe(`${BASE}e`);
    expect(elements['Patient.extension:e.value[x].code'].min).toBe(1);
  });

  it('join a new type profile with what the base said of the children', async () => {
    const identifier = profile('id', 'Identifier', { 'Identifier.system': { min: 1, fixedUri: 'urn:a' } });
    const parent = profile('parent', 'Patient', { 'Patient.identifier.value': { min: 1 } });
    const child = profile(
      'child',
      'Patient',
      { 'Patient.identifier': { type: [{ code: 'Identifier', profile: [identifier.url] }] } },
      { baseDefinition: parent.url },
    );
    const elements = await snapshotOf([child, parent, identifier]);
    expect(elements['Patient.identifier.system']).toMatchObject({ min: 1, fixedUri: 'urn:a' });
    expect(elements['Patient.identifier.value'].min).toBe(1);
  });

  it('keep the targets and invariants of the base', async () => {
    const constraint = [{ key: 'p-1', severity: 'error', expression: 'reference.exists()' }];
    const elements = await snapshotOf([
      profile('p', 'Patient', { 'Patient.managingOrganization': { type: [{ code: 'Reference' }], constraint } }),
    ]);
    expect(elements['Patient.managingOrganization'].type[0].targetProfile).toEqual([`${CORE}Organization`]);
    expect(elements['Patient.managingOrganization'].constraint).toMatchObject([
      { key: 'ele-1' },
      { key: 'p-1', source: `${BASE}p` },
    ]);
  });

  it('add the elements of a logical model', async () => {
    const more = { kind: 'logical', derivation: 'specialization', baseDefinition: `${CORE}Element` };
    const elements = await snapshotOf([
      profile('m', 'Model', { Model: {}, 'Model.size': { min: 1, max: '1', type: [{ code: 'integer' }] } }, more),
    ]);
    expect(Object.keys(elements)).toEqual(['Model', 'Model.id', 'Model.extension', 'Model.size']);
  });
});

describe('a profile with faults', () => {
  it('stands on the core type when its base is absent, and passes the gap on', async () => {
    const orphan = profile('orphan', 'Patient', { 'Patient.gender': { min: 1 } }, { baseDefinition: `${BASE}gone` });
    const { definitions } = await loadResources([
      orphan,
      profile('child', 'Patient', {}, { baseDefinition: orphan.url }),
    ]);
    const child = definitions.structure(`${BASE}child`);
    expect(elementsOf(child)['Patient.gender'].min).toBe(1);
    expect(definitions.gapsIn(child)).toEqual([expect.stringMatching(/gone is not available.*unchecked/)]);
  });

  it('survives a circle of bases', async () => {
    const guide = await loadResources([
      profile('a', 'Patient', { 'Patient.gender': { min: 1 } }, { baseDefinition: `${BASE}b` }),
      profile('b', 'Patient', {}, { baseDefinition: `${BASE}a` }),
    ]);
    expect(elementsOf(guide.profiles[0])['Patient.gender'].min).toBe(1);
    expect(messagesOf(guide)).toEqual(Array(2).fill(expect.stringContaining('derives from this profile in turn')));
  });

  it('cannot widen its base or name what is not there', async () => {
    const guide = await loadResources([
      profile('p', 'Observation', { 'Observation.status': { min: 0, max: '*' }, 'Observation.colour': { min: 1 } }),
    ]);
    expect(elementsOf(guide.profiles[0])['Observation.status']).toMatchObject({ min: 1, max: '1' });
    expect(messagesOf(guide).join('\n')).toMatch(
      /lowers the minimum.*\n.*raises the maximum.*\nObservation.colour is not an element/,
    );
  });

  it('stops growing at the limit when its types double at each level', async () => {
    const levels = Array.from({ length: 15 }, (_, level) => {
      const type = [{ code: 'Extension', profile: [`${BASE}e${level + 1}`] }];
      const slices = ['a', 'b'].flatMap((name) => [
        [`Extension.extension:${name}`, { type }],
        [`Extension.extension:${name}.id`, {}],
      ]);
      return profile(`e${level}`, 'Extension', Object.fromEntries(slices));
    });
    const { definitions } = await loadResources(levels);
    const top = definitions.structure(`${BASE}e0`);
    expect(definitions.gapsIn(top)).toEqual([expect.stringContaining('passes the limit of 50000 elements')]);
    expect(top.snapshot.element.length).toBeLessThan(100_000);
  });

  it('never throws, whatever its properties hold', async () => {
    const keys = [
      'id',
      'path',
      'sliceName',
      'min',
      'max',
      'type',
      'slicing',
      'binding',
      'constraint',
      'base',
      'contentReference',
      'extension',
      'example',
      'condition',
    ];
    const junk = (names) =>
      fc.dictionary(
        fc.constantFrom(...names),
        fc.oneof(fc.jsonValue({ maxDepth: 2 }), fc.constantFrom('#Patient', '#', 'Patient', [{ code: 'Patient' }])),
        { maxKeys: 2 },
      );
    const profiles = await fc.sample(
      fc.tuple(junk(keys), junk(['type', 'baseDefinition', 'snapshot', 'derivation', 'contained', 'name'])),
      { seed: 1, numRuns: 300 },
    );
    const guide = await loadResources(
      profiles.map(([element, more], index) =>
        profile(
          `p${index}`,
          'Patient',
          { 'Patient.contact': element, 'Patient.contact.name.family': { min: 1 } },
          more,
        ),
      ),
    );
    expect(guide.problems.length).toBeGreaterThan(100);
    expect(guide.profiles.length).toBeGreaterThan(200);
  });
});
