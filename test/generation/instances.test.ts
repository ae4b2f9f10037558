import { describe, expect, it } from 'vitest';
import { BASE, errorsOf, invariant, profile, refersTo, slicedBy, workshopOf } from './harness.ts';

async function minimalOf(resources, name = 'p') {
  const workshop = await workshopOf(resources);
  const instance = workshop.instances.minimal(BASE + name);
  expect(errorsOf(workshop, instance)).toEqual([]);
  return { workshop, instance, resource: instance.resource };
}

const extension = (name, elements) =>
  profile(
    name,
    'Extension',
    { 'Extension.url': { fixedUri: BASE + name }, ...elements },
    { context: [{ type: 'element', expression: 'Element' }] },
  );
const usesExtension = (name, min = 1) => ({ min, type: [{ code: 'Extension', profile: [BASE + name] }] });
const colours = {
  resourceType: 'ValueSet',
  url: `${BASE}colours`,
  compose: { include: [{ system: 'urn:x:colour', concept: [{ code: 'red' }] }] },
};

describe('a minimal instance', () => {
  it('has what is fixed, sliced, bound and given as an example, and nothing optional', async () => {
    const { resource } = await minimalOf([
      colours,
      extension('colour', {
        'Extension.value[x]': {
          min: 1,
          type: [{ code: 'Coding' }],
          binding: { strength: 'required', valueSet: colours.url },
        },
      }),
      profile('p', 'Patient', {
        'Patient.identifier': slicedBy('value', 'system'),
        'Patient.identifier:national': { min: 1 },
        'Patient.identifier:national.system': { fixedUri: 'urn:x:national' },
        'Patient.name': { min: 1 },
        'Patient.name.family': { min: 1, example: [{ label: 'a', valueString: 'Nordmann' }] },
        'Patient.gender': { min: 1, patternCode: 'other' },
        'Patient.birthDate': { min: 1 },
        'Patient.birthDate.extension:colour': usesExtension('colour'),
      }),
    ]);
    expect(resource).toEqual({
      resourceType: 'Patient',
      meta: { profile: [`${BASE}p`] },
      identifier: [{ system: 'urn:x:national', value: '${digits:12}' }],
      name: [{ family: 'Nordmann', given: ['Test'] }],
      gender: 'other',
      birthDate: '1984-06-21',
      _birthDate: { extension: [{ url: `${BASE}colour`, valueCoding: { system: 'urn:x:colour', code: 'red' } }] },
    });
  });

  it('has an identifier that is unique to the run inside its regular expression', async () => {
    const pattern = invariant('format', "value.matches('^[A-Z]{2}-[1-9][0-9]{7}$')");
    const { resource, instance } = await minimalOf([
      profile('p', 'Patient', { 'Patient.identifier': { min: 1, ...pattern } }),
    ]);
    expect(resource.identifier[0].value).toMatch(/^[A-Z]{2}-[1-9]\$\{digits:7:\w+\}$/);
    expect(instance.assumes).toEqual([]);
  });

  it('finds a check digit, and owns up that the identifier is then the same in every run', async () => {
    const digit = (index) => `value.substring(${index}, 1).toInteger()`;
    const constraint = [
      ...invariant('format', "value.matches('^[0-9]{3}$')").constraint,
      ...invariant('check', `(${digit(0)} * 3 + ${digit(1)} * 7 + ${digit(2)}) mod 10 = 4`).constraint,
    ];
    const { resource, instance } = await minimalOf([
      profile('p', 'Patient', { 'Patient.identifier': { min: 1, constraint } }),
    ]);
    const [a, b, c] = [...resource.identifier[0].value].map(Number);
    expect((a * 3 + b * 7 + c) % 10).toBe(4);
    expect(instance.assumes).toEqual([expect.stringContaining('could not be made unique')]);
  });

  it('takes a code from a value set that the profile contains', async () => {
    const elements = { 'Patient.maritalStatus': { min: 1, binding: { strength: 'required', valueSet: '#own' } } };
    const { instance } = await minimalOf([
      profile('p', 'Patient', elements, { contained: [{ ...colours, id: 'own' }] }),
    ]);
    expect(instance).toMatchObject({ resource: { maritalStatus: { coding: [{ code: 'red' }] } }, assumes: [] });
  });

  it('owns up to a code guessed for an absent value set', async () => {
    const binding = { strength: 'required', valueSet: `${BASE}absent` };
    const { instance } = await minimalOf([profile('p', 'Patient', { 'Patient.maritalStatus': { min: 1, binding } })]);
    expect(instance.assumes).toEqual([expect.stringContaining(`${BASE}absent`)]);
  });

  it('refers to fixtures of the target profiles, round a mandatory cycle too', async () => {
    const { resource, workshop } = await minimalOf([
      profile('p', 'Patient', { 'Patient.link': { min: 1 }, 'Patient.link.other': refersTo('r') }),
      profile('r', 'RelatedPerson', { 'RelatedPerson.patient': refersTo('p') }),
    ]);
    expect(resource.link[0].other).toEqual({ reference: '${r-minimal}' });
    const related = workshop.fixtures.all.find(({ name }) => name === 'r-minimal');
    expect(related.resource.patient).toEqual({ reference: '${p-minimal}' });
  });

  it('refers to the resource that it must contain', async () => {
    const { resource } = await minimalOf([
      profile('m', 'Medication', { 'Medication.code': { min: 1 } }),
      profile('p', 'MedicationStatement', {
        'MedicationStatement.contained': { min: 1, type: [{ code: 'Medication', profile: [`${BASE}m`] }] },
      }),
    ]);
    expect(resource.contained).toMatchObject([{ resourceType: 'Medication', id: 'contained-1', code: {} }]);
    expect(JSON.stringify(resource)).toContain('"reference":"#contained-1"');
  });

  it('refers to a contained resource, or to a version, where the element says so', async () => {
    const to = (type, more) => ({
      min: 1,
      type: [{ code: 'Reference', targetProfile: [`http://hl7.org/fhir/StructureDefinition/${type}`], ...more }],
    });
    const { resource } = await minimalOf([
      profile('p', 'Flag', {
        'Flag.subject': to('Patient', { versioning: 'specific' }),
        'Flag.author': to('Patient', { aggregation: ['contained'] }),
      }),
    ]);
    expect(resource.subject.reference).toBe('${Patient-minimal}/_history/${Patient-minimal.versionId}');
    expect(resource).toMatchObject({ author: { reference: '#contained-1' }, contained: [{ resourceType: 'Patient' }] });
  });

  it('is, for a document, a Bundle that holds all that it refers to', async () => {
    const { resource } = await minimalOf([profile('p', 'Bundle', { 'Bundle.type': { fixedCode: 'document' } })]);
    const [composition, ...rest] = resource.entry;
    expect(composition.resource.resourceType).toBe('Composition');
    expect(rest.map(({ fullUrl }) => fullUrl)).toEqual([composition.resource.author[0].reference]);
  });

  it('keeps text from the guide that looks like a placeholder as text', async () => {
    const { workshop, instance } = await minimalOf([
      profile('p', 'Organization', { 'Organization.name': { min: 1, fixedString: '${base} $& Co' } }),
    ]);
    expect(workshop.instances.sample(instance).name).toBe('${base} $& Co');
  });

  it('is not made up for a profile that nothing can meet', async () => {
    const workshop = await workshopOf([
      profile('p', 'Patient', { Patient: invariant('never', 'name.exists() and name.empty()') }),
    ]);
    expect(workshop.instances.minimal(`${BASE}p`)).toBeUndefined();
  });
});

describe('instances for other families', () => {
  const OBSERVATION = profile('p', 'Observation', {
    Observation: invariant('why', "status = 'amended' implies note.exists()"),
    'Observation.category': slicedBy('pattern', '$this'),
    'Observation.category:lab': { patternCodeableConcept: { text: 'lab' } },
    'Observation.subject': {
      type: [{ code: 'Reference', targetProfile: ['http://hl7.org/fhir/StructureDefinition/Patient'] }],
    },
    'Observation.value[x]': { mustSupport: true },
    'Observation.dataAbsentReason': { mustSupport: true },
    'Observation.issued': { max: '0' },
  });

  it('are as full as the invariants allow', async () => {
    const { workshop } = await minimalOf([OBSERVATION]);
    const full = workshop.instances.full(`${BASE}p`);
    expect(errorsOf(workshop, full)).toEqual([]);
    expect(full.resource).toMatchObject({ category: [{ text: 'lab' }], subject: {}, valueCodeableConcept: {} });
    expect(full.resource.dataAbsentReason).toBeUndefined();
  });

  it('take the values asked for, with what those then demand, or not at all', async () => {
    const { workshop, instance } = await minimalOf([OBSERVATION]);
    const { instances } = workshop;
    const changed = instances.withValues(instance, { status: 'amended', effectivePeriod: { end: '2020' } });
    expect(changed.resource).toMatchObject({ status: 'amended', note: [{}] });
    expect(changed.resource.effectivePeriod).toEqual({ end: '2020' });
    expect(instances.withValues(changed, { note: undefined })).toBeUndefined();
    expect(instances.withValues(instance, { status: 'no-such-code' })).toBeUndefined();
    expect(instances.withElement(instance, 'issued')).toBeUndefined();
    expect(instances.withElement(instance, 'effective').resource.effectiveDateTime).toBeDefined();
    expect(instances.targetsOf(instance, 'subject')).toEqual(['Patient']);
  });
});
