import { beforeAll, describe, expect, it } from 'vitest';
import {
  BASE,
  invariant,
  notPassed,
  profile,
  refersTo,
  ruleSuiteOf,
  runOnSandbox,
  sentBy,
  slicedBy,
} from './harness.ts';

const PATIENT = profile('p', 'Patient', {
  Patient: {
    constraint: [
      ...invariant('advice', 'telecom.exists()', 'warning').constraint,
      ...invariant('misplaced', 'nickname.empty()').constraint,
      ...invariant('garbled', 'name.(').constraint,
      ...invariant('arcane', "id.empty() or id.encode('hex') != '616263'").constraint,
    ],
  },
  'Patient.id': { min: 1 },
  'Patient.meta': { min: 1 },
  'Patient.meta.profile': { min: 1 },
  'Patient.identifier': slicedBy('value', 'system'),
  'Patient.identifier:must': { min: 1, max: '1' },
  'Patient.identifier:must.system': { fixedUri: 'urn:x:must' },
  'Patient.identifier:may': { max: '1' },
  'Patient.identifier:may.system': { fixedUri: 'urn:x:may' },
  'Patient.name.family': { maxLength: 12 },
  'Patient.telecom': slicedBy('value', 'system', { rules: 'closed', ordered: true }),
  'Patient.telecom:phone.system': { min: 1, fixedCode: 'phone' },
  'Patient.telecom:mail.system': { min: 1, fixedCode: 'email' },
  'Patient.gender': { binding: { strength: 'required', valueSet: `${BASE}known-genders` } },
  'Patient.birthDate': { minValueDate: '1900-01-01' },
  'Patient.deceased[x]': { type: [{ code: 'dateTime' }] },
  'Patient.language': { binding: { strength: 'required', valueSet: `${BASE}absent` } },
  'Patient.photo': { max: '0' },
  'Patient.generalPractitioner': refersTo('doctor'),
});
const GENDERS = {
  resourceType: 'ValueSet',
  url: `${BASE}known-genders`,
  compose: {
    include: [{ system: 'http://hl7.org/fhir/administrative-gender', concept: [{ code: 'male' }, { code: 'female' }] }],
  },
};
const ORDER = profile('order', 'Bundle', {
  'Bundle.type': { fixedCode: 'transaction' },
  'Bundle.entry': slicedBy('profile', 'resource'),
  'Bundle.entry:doctor': { min: 1, max: '1' },
  'Bundle.entry:doctor.resource': { min: 1, type: [{ code: 'Practitioner', profile: [`${BASE}doctor`] }] },
  'Bundle.entry:doctor.request.method': { fixedCode: 'POST' },
});
const DOCTOR = profile('doctor', 'Practitioner', { 'Practitioner.name': { min: 1 } });
const IMPOSSIBLE = profile('impossible', 'Device', {
  'Device.identifier': { min: 1, fixedIdentifier: { system: 'urn:x:only' } },
  'Device.identifier.value': { min: 1 },
});

const UNUSED = profile(
  'tone',
  'Extension',
  {
    'Extension.url': { fixedUri: `${BASE}tone` },
    'Extension.value[x]': { min: 1, type: [{ code: 'integer' }], maxValueInteger: 4 },
  },
  { context: [{ type: 'element', expression: 'HumanName' }] },
);

let made;
beforeAll(async () => {
  made = await ruleSuiteOf([PATIENT, GENDERS, DOCTOR, ORDER, IMPOSSIBLE, UNUSED]);
});

const sent = (rule) => sentBy(made.testsOf(rule)[0].steps[0], made.suite);
const routes = (rule) => made.testsOf(rule).map(({ id }) => id.split('/').at(-1));

describe('a mutant', () => {
  it('has a code that FHIR allows and the guide does not', () => {
    expect(['other', 'unknown']).toContain(sent('Patient.gender/binding').mutant.gender);
  });

  it('refers to a real resource of a type that FHIR allows and the guide does not', () => {
    const { mutant, resolveReference } = sent('p/Patient.generalPractitioner/target');
    expect(resolveReference(mutant.generalPractitioner[0].reference).resourceType).toBe('Organization');
    expect(made.testsOf('p/Patient.generalPractitioner/target')[0].needs).toContain('Organization create');
  });

  it('is just past each limit', () => {
    expect(sent('Patient.name.family/max-length').mutant.name[0].family).toHaveLength(13);
    expect(sent('Patient.birthDate/min-value').mutant.birthDate).toBe('1899-01-01');
    expect(
      sent('Patient.identifier:may/max').mutant.identifier.filter(({ system }) => system === 'urn:x:may'),
    ).toHaveLength(2);
  });

  it('carries an extension that no profile uses on an element that its context allows', () => {
    const { mutant } = sent('tone/Extension.value[x]/max-value');
    expect(mutant.name[0].extension).toEqual([{ url: `${BASE}tone`, valueInteger: 5 }]);
  });

  it('is described in words', () => {
    const changeOf = (rule) => made.testsOf(rule)[0].steps[0].change;
    expect(changeOf('Patient.photo/max')).toBe('a Patient that has the prohibited photo');
    expect(changeOf('Patient.deceased[x]/type')).toBe('a Patient whose deceased[x] is a boolean');
    expect(changeOf('doctor/Practitioner.name/min')).toBe('a Practitioner with no name');
  });

  it('must be accepted if it breaks only a warning', () => {
    expect(made.testsOf('Patient/advice').map(({ steps }) => steps[0].do)).toEqual(['accept', 'accept']);
    const { twin, mutant } = sent('Patient/advice');
    expect([twin.telecom?.length, mutant.telecom]).toEqual([1, undefined]);
  });

  it('is not written where a conforming server could accept it, or where it could reach other data', () => {
    expect(routes('Patient.photo/max')).toEqual(['create', 'validate']);
    expect(routes('Patient.id/min')).toEqual(['returned']);
    expect(routes('Patient.meta.profile/min')).toEqual(['validate', 'returned']);
    expect(routes('order/Bundle/bdl-3')).toEqual(['validate']);
    expect(routes('Bundle.entry:doctor/max')).toEqual(['submit', 'validate']);
    expect(routes('Bundle.entry:doctor.request.method/fixed')).toEqual(['validate']);
  });
});

describe('coverage', () => {
  it.each([
    ['Patient.language/binding', `${BASE}absent`],
    ['Patient.identifier:may.system/fixed', 'simply outside the slice'],
    ['Patient/misplaced', 'holds on every instance'],
    ['Patient/garbled', 'not valid FHIRPath'],
    ['impossible/Device.identifier/min', 'fixed to a value with no value'],
    ['Bundle.entry.search.mode/binding', 'bdl-2'],
  ])('says why %s is untestable', (rule, reason) => {
    expect(made.coverageOf(rule)).toMatchObject({ status: 'untestable', reason: expect.stringContaining(reason) });
  });

  it("tests a required slice's discriminator as the breach of the slice that it is", () => {
    const [test] = made.testsOf('Patient.identifier:must.system/fixed');
    expect(test.source.rule).toBe('p/Patient.identifier:must/min');
    expect(sent('Patient.identifier:must.system/fixed').mutant.identifier).toMatchObject([
      { system: 'urn:x:must-other' },
    ]);
  });

  it('calls a rule that it could not break missed, and no other', () => {
    const missed = made.suite.manifest.coverage.filter(({ status }) => status === 'missed');
    expect(missed.map(({ rule }) => rule)).toEqual(['p/Patient/arcane']);
  });
});

describe('the tests of rules', () => {
  const isRejection = ({ id }) => made.suite.tests.find((test) => test.id === id).steps[0].do === 'reject';

  it('pass on a server that enforces the guide', async () => {
    expect(notPassed(await runOnSandbox(made.suite, made.guide))).toEqual([]);
  });

  it('each fail on a server that accepts anything', async () => {
    const results = await runOnSandbox(made.suite, made.guide, ['accept-invalid']);
    expect(results.filter((result) => isRejection(result) && result.status !== 'fail').map(({ id }) => id)).toEqual([]);
    expect(notPassed(results.filter((result) => !isRejection(result)))).toEqual([]);
  });

  it('never pass on a server that refuses everything', async () => {
    const results = await runOnSandbox(made.suite, made.guide, ['reject-everything']);
    expect(new Set(results.map(({ status }) => status))).toEqual(new Set(['fail', 'inconclusive']));
    expect(new Set(results.filter(isRejection).map(({ status }) => status))).toEqual(new Set(['inconclusive']));
  });
});
