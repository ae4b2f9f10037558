import { describe, expect, test } from 'vitest';
import { placedRulesOf } from '../../engine/validation/rules.ts';
import {
  CORE,
  extension,
  guideOf,
  judgeBy,
  narrative,
  observation,
  profile,
  UCUM,
  urlOf,
  valueSet,
} from './harness.ts';

const invariant = (key, expression, severity = 'error') => ({
  constraint: [{ key, severity, human: key, expression }],
});
const to = (...names) => ({ type: [{ code: 'Reference', targetProfile: names.map((name) => urlOf(name)) }] });

describe('each kind of rule', async () => {
  const definitions = [
    profile('p', 'Patient', {
      Patient: invariant('born', 'deceased.exists() implies birthDate.exists()'),
      'Patient.extension:pet': { max: '1', type: [{ code: 'Extension', profile: [urlOf('pet')] }] },
      'Patient.identifier': { type: [{ code: 'Identifier', profile: [urlOf('number')] }] },
      'Patient.active': { min: 1, fixedBoolean: true },
      'Patient.name.family': { maxLength: 3 },
      'Patient.telecom': { patternContactPoint: { system: 'phone' } },
      'Patient.birthDate': { minValueDate: '2000-01-01', maxValueDate: '2020-01-01' },
      'Patient.deceased[x]': { type: [{ code: 'boolean' }] },
      'Patient.maritalStatus': { binding: { strength: 'required', valueSet: urlOf('states', 'ValueSet') } },
      'Patient.photo': { max: '0' },
      'Patient.generalPractitioner': { type: [{ code: 'Reference', targetProfile: [`${CORE}Practitioner`] }] },
    }),
    extension('pet', { 'Extension.value[x]': { type: [{ code: 'string' }] } }),
    profile('number', 'Identifier', { 'Identifier.system': { min: 1 } }),
    valueSet('states', 'http://guide.test/states', ['a']),
  ];
  const { broken, validator } = await judgeBy(definitions);
  const pet = { url: urlOf('pet'), valueString: 'cat' };
  const breaches = [
    ['Patient/born', { deceasedBoolean: true }],
    ['Patient.extension:pet/max', { extension: [pet, pet] }],
    ['Patient.extension:pet.value[x]/type', { extension: [{ url: pet.url, valueBoolean: true }] }],
    ['Patient.identifier.system/min', { identifier: [{ value: '1' }] }],
    ['Patient.active/min', { active: undefined }],
    ['Patient.active/fixed', { active: false }],
    ['Patient.name.family/max-length', { name: [{ family: 'Long' }] }],
    ['Patient.telecom/pattern', { telecom: [{ system: 'fax', value: '1' }] }],
    ['Patient.birthDate/min-value', { birthDate: '1999' }],
    ['Patient.birthDate/max-value', { birthDate: '2020-01-02' }],
    ['Patient.deceased[x]/type', { birthDate: '2010', deceasedDateTime: '2020' }],
    ['Patient.maritalStatus/binding', { maritalStatus: { text: 'a' } }],
    ['Patient.photo/max', { photo: [{ title: 'Me' }] }],
    ['Patient.generalPractitioner/target', { generalPractitioner: [{ reference: 'Organization/1' }] }],
  ];
  const rules = placedRulesOf(validator.definitions.structure(urlOf('p')), validator.profiles).map(({ rule }) => rule);

  test.each(breaches)('%s is broken alone, under the id that placedRulesOf gives', (id, content) => {
    expect(broken({ active: true, ...content })).toEqual([id]);
    expect(rules).toContainEqual(expect.objectContaining({ id: `p/${id}`, origin: 'guide' }));
  });

  test('an instance that uses every element rightly breaks none', () => {
    const maritalStatus = {
      coding: [
        { system: 'http://other.test', code: 'z' },
        { system: 'http://guide.test/states', code: 'a' },
      ],
    };
    const telecom = [{ system: 'phone', value: '1' }];
    expect(
      broken({ active: true, extension: [pet], name: [{ family: '𝒜bc' }], birthDate: '2020', telecom, maritalStatus }),
    ).toEqual([]);
  });

  test('core rules are marked as such, and ids are unique', () => {
    expect(rules.find(({ key }) => key === 'pat-1')).toMatchObject({ id: 'p/Patient.contact/pat-1', origin: 'core' });
    expect(broken({ active: true, contact: [{ gender: 'male' }] })).toEqual(['Patient.contact/pat-1']);
    expect(new Set(rules.map(({ id }) => id)).size).toBe(rules.length);
  });

  test('elementsPresent names elements and slices that have a value', () => {
    const present = validator.elementsPresent({ resourceType: 'Patient', extension: [pet] }, urlOf('p'));
    expect([...present]).toContain('Patient.extension:pet.value[x]');
    expect([...present]).not.toContain('Patient.active');
  });
});

test('what cannot be checked is reported as that, and is no error', async () => {
  const { broken, unchecked } = await judgeBy([
    profile('p', 'Patient', {
      Patient: invariant('odd', 'name.('),
      'Patient.identifier': { type: [{ code: 'Identifier', profile: [urlOf('absent')] }] },
      'Patient.gender': { binding: { strength: 'required', valueSet: urlOf('absent', 'ValueSet') } },
      'Patient.managingOrganization': to('absent'),
    }),
  ]);
  const content = {
    identifier: [{ value: '1' }],
    gender: 'male',
    managingOrganization: { reference: 'Organization/1' },
  };
  expect(broken(content)).toEqual([]);
  expect(unchecked(content)).toEqual([
    'Patient/odd',
    'Patient.identifier/type-profile',
    'Patient.gender/binding',
    'Patient.managingOrganization/target',
  ]);
  // The core element still holds.
  expect(broken({ gender: 'x', managingOrganization: { reference: 'Device/1' } })).toEqual([
    'Patient/Patient.gender/binding',
    'Patient.managingOrganization/target',
  ]);
});

test('an invariant keeps its severity, fails when empty, and may follow a reference', async () => {
  const { findings, broken, unchecked } = await judgeBy([
    profile('p', 'Patient', {
      Patient: invariant('advice', 'active.exists()', 'warning'),
      'Patient.name': invariant('short', 'family.length() < 3'),
      'Patient.managingOrganization': invariant('open', 'resolve().active'),
    }),
  ]);
  expect(findings({})).toContainEqual(expect.objectContaining({ severity: 'warning', ruleId: 'p/Patient/advice' }));
  expect(broken({ name: [{ text: 'A' }] })).toEqual(['Patient.name/short']);
  const content = { managingOrganization: { reference: 'Organization/1' } };
  expect(unchecked(content)).toEqual(['Patient.managingOrganization/open']);
  const resolveReference = () => ({ resourceType: 'Organization', active: false });
  expect(broken(content, { resolveReference })).toEqual(['Patient.managingOrganization/open']);
});

test('limits convert UCUM units', async () => {
  const { broken } = await judgeBy([
    profile('p', 'Observation', {
      'Observation.value[x]': {
        type: [{ code: 'Quantity' }],
        maxValueQuantity: { value: 1, system: UCUM, code: 'kg' },
      },
    }),
  ]);
  const weighing = (value, code = 'g') => observation({ valueQuantity: { value, system: UCUM, code } });
  expect(broken(weighing(1, 'm'))).toEqual(['Observation.value[x]/max-value']);
  expect([broken(weighing(1000)), broken(weighing(1001))]).toEqual([[], ['Observation.value[x]/max-value']]);
});

test('a local target must conform to one of the target profiles, even round a circle', async () => {
  const { broken } = await judgeBy([
    profile('p', 'Patient', { 'Patient.active': { min: 1 }, 'Patient.link.other': to('p') }),
  ]);
  const linkTo = (reference) => [{ type: 'seealso', other: { reference } }];
  const withTwin = (twin) => ({
    active: true,
    link: linkTo('#t'),
    contained: [{ resourceType: 'Patient', id: 't', link: linkTo('#'), ...twin }],
  });
  expect([broken(withTwin({ active: true })), broken(withTwin({}))]).toEqual([[], ['Patient.link.other/target']]);
});

test('one of several type profiles is enough', async () => {
  const { broken } = await judgeBy([
    profile('p', 'Patient', { 'Patient.address': { type: [{ code: 'Address', profile: [urlOf('a'), urlOf('b')] }] } }),
    profile('a', 'Address', { 'Address.city': { min: 1 } }),
    profile('b', 'Address', { 'Address.country': { min: 1 } }),
  ]);
  expect([broken({ address: [{ country: 'NL' }] }), broken({ address: [{ text: 'Here' }] })]).toEqual([
    [],
    ['Patient.address/type-profile'],
  ]);
});

test('a wrong system that the profile prescribes is not held against the instance', async () => {
  const coding = { system: 'http://hl7.org/fhir/ValueSet/marital-status', code: 'M' };
  const { broken } = await judgeBy([
    profile('p', 'Patient', { 'Patient.maritalStatus': { patternCodeableConcept: { coding: [coding] } } }),
  ]);
  expect(broken({ maritalStatus: { coding: [coding] } })).toEqual([]);
});

test("HL7's extensions on an element limit its values", async () => {
  const limit = (name, value) => ({ extension: [{ url: CORE + name, ...value }] });
  const { broken } = await judgeBy([
    profile('p', 'Patient', {
      'Patient.text': limit('narrative-language-control', { valueCode: 'nl' }),
      'Patient.name.family': limit('regex', { valueString: '[A-Z].*' }),
      'Patient.name.text': limit('minLength', { valueInteger: 2 }),
    }),
  ]);
  expect(broken({ text: narrative('<div lang="nl-BE">Ja</div>'), name: [{ family: 'Ab', text: 'Ab' }] })).toEqual([]);
  expect(broken({ text: narrative('Yes'), name: [{ family: 'ab', text: 'a' }] })).toEqual([
    expect.stringContaining('the language nl'),
    expect.stringContaining('regular expression'),
    expect.stringContaining('at least 2 characters'),
  ]);
});

test('a claimed profile of another type is an error, in a Bundle too', async () => {
  const { validator } = await guideOf([profile('p', 'Patient', { 'Patient.active': { min: 1 } })]);
  const resource = observation({ meta: { profile: [urlOf('p')] } });
  const findings = validator.validate({
    resourceType: 'Bundle',
    type: 'collection',
    entry: [{ fullUrl: 'urn:a:b', resource }],
  });
  expect(findings).toContainEqual(
    expect.objectContaining({ severity: 'error', location: 'Bundle.entry[0].resource.meta.profile[0]' }),
  );
});

test("below a nested resource, only what the profile adds is the guide's rule", async () => {
  const { validator, broken } = await judgeBy([
    profile('p', 'Bundle', {
      'Bundle.entry.resource': { type: [{ code: 'Resource', profile: [urlOf('person')] }] },
      'Bundle.entry.resource.active': { min: 1 },
    }),
    profile('person', 'Patient', { 'Patient.name': { mustSupport: true } }),
  ]);
  const rules = placedRulesOf(validator.definitions.structure(urlOf('p')), validator.profiles).map(({ rule }) => rule);
  expect(rules.filter(({ origin }) => origin === 'guide').map(({ id }) => id)).toEqual([
    'p/Bundle.entry.resource/type-profile',
    'p/Bundle.entry.resource.active/min',
  ]);
  const entry = [{ fullUrl: 'urn:a:b', resource: { resourceType: 'Patient' } }];
  expect(broken({ type: 'collection', entry })).toEqual(['Bundle.entry.resource.active/min']);
});
