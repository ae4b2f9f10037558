import { expect, test } from 'vitest';
import { checkGuide } from '../../engine/validation/check/check-guide.ts';
import { isError } from '../../engine/validation/finding.ts';
import { parseResource } from '../../engine/fhir/parse-resource.ts';
import {
  CORE,
  errorsIn,
  extension,
  guideOf,
  judgeBy,
  narrative,
  observation,
  patient,
  profile,
  r4,
  r5,
  urlOf,
  valueSet,
} from './harness.ts';

const UUID = 'urn:uuid:00000000-0000-4000-8000-000000000001';
const GENDERS = 'http://hl7.org/fhir/administrative-gender';
const parameter = (value) => ({ resourceType: 'Parameters', parameter: [{ name: 'a', ...value }] });
const invariant = (expression) => ({ constraint: [{ key: 'a-1', severity: 'error', human: 'A', expression }] });
const filtered = (op, value) => ({
  resourceType: 'ValueSet',
  status: 'draft',
  compose: { include: [{ system: 'http://a.test', filter: [{ property: 'code', op, value }] }] },
});
const searchParameter = (expression) => ({
  resourceType: 'SearchParameter',
  url: urlOf('a', 'SearchParameter'),
  name: 'A',
  status: 'draft',
  description: 'A',
  code: 'a',
  base: ['Patient'],
  type: 'string',
  expression,
});

function linkingBundle(type) {
  const request = type === 'transaction' ? { request: { method: 'POST', url: 'Patient' } } : {};
  const resource = patient({ text: narrative(`<a href="${UUID}">me</a>`) });
  return { resourceType: 'Bundle', type, entry: [{ fullUrl: UUID, resource, ...request }] };
}

test.each([
  [
    'a conditional reference with = in a value',
    parameter({ valueReference: { reference: 'Patient?identifier=YQ==' } }),
  ],
  ['a narrative link to an entry of a transaction', linkingBundle('transaction')],
  ['a UUID with a version, as a canonical', parameter({ valueCanonical: `${UUID}|1` })],
  [
    'a search through a choice and an extension',
    searchParameter("Patient.deceased.extension('a').value.ofType(Coding).code"),
  ],
  [
    'a search into a resource of any type',
    searchParameter('Patient.contained.name | Patient.link.other.resolve().name'),
  ],
  [
    'an expectation on a search parameter',
    {
      ...searchParameter('Patient.name'),
      _multipleOr: { extension: [{ url: `${CORE}capabilitystatement-expectation`, valueCode: 'MAY' }] },
    },
  ],
])('%s is valid', (_, resource) => {
  expect(errorsIn(resource)).toBe('');
});

test.each([
  ['a link that a browser can follow', linkingBundle('collection')],
  ['urn:uuid: and a UUID', parameter({ valueUuid: `${UUID}#a` })],
  ['urn:oid: and an OID', parameter({ valueOid: 'urn:oid:1.2.3|4' })],
  [
    'an id on a contained',
    patient({ contained: [patient({ link: [{ other: { reference: '#' }, type: 'seealso' }] })] }),
  ],
  ['canonical URL that is absolute', { resourceType: 'Questionnaire', status: 'draft', url: 'Questionnaire/a' }],
  ['got one to CodeSystem', { resourceType: 'QuestionnaireResponse', status: 'stopped', questionnaire: GENDERS }],
  ['got one to ValueSet', patient({ meta: { profile: ['http://hl7.org/fhir/ValueSet/administrative-gender'] } })],
  ['is not valid', filtered('regex', '(')],
  ['true or false', filtered('exists', 'yes')],
  ['not an element: HumanName.surname', searchParameter("Patient.name.where(use = 'old').surname")],
])('an error says "%s"', (message, resource) => {
  expect(errorsIn(resource)).toContain(message);
});

const maidenName = { url: `${CORE}patient-mothersMaidenName`, valueString: 'A' };

test.each([
  ['at most 1 of', patient({ extension: [maidenName, { ...maidenName }] })],
  [
    'the abstract',
    patient({
      meta: { tag: [{ system: 'http://terminology.hl7.org/CodeSystem/v3-ActCode', code: '_ActEncounterCode' }] },
    }),
  ],
  ['padded with null', patient({ name: [{ given: ['A', 'B'], _given: [{ id: 'a' }] }] })],
  [
    'three-digit HTTP code',
    { resourceType: 'Bundle', type: 'batch-response', entry: [{ response: { status: 'OK' } }] },
  ],
])('a warning says "%s"', (message, resource) => {
  expect(r4.validate(resource)).toContainEqual(
    expect.objectContaining({ severity: 'warning', message: expect.stringContaining(message) }),
  );
});

test('only R5 lets an integer in XML have a plus sign', () => {
  const xml = '<Patient xmlns="http://hl7.org/fhir"><multipleBirthInteger value="+1"/></Patient>';
  expect(errorsIn(parseResource(xml, r5.model), r5)).toBe('');
  expect(errorsIn(parseResource(xml, r4.model))).toContain('multipleBirth');
});

test("an answer's length is counted in characters", () => {
  const item = [{ linkId: 'a', type: 'string', maxLength: 2 }];
  const answered = (valueString) => ({
    resourceType: 'QuestionnaireResponse',
    contained: [{ resourceType: 'Questionnaire', id: 'q', status: 'draft', item }],
    questionnaire: '#q',
    status: 'completed',
    item: [{ linkId: 'a', answer: [{ valueString }] }],
  });
  expect(errorsIn(answered('𠮷𠮷'))).toBe('');
  expect(errorsIn(answered('abc'))).toContain('at most 2 characters');
});

test('a binding on a choice leaves its dates alone', async () => {
  const binding = { strength: 'required', valueSet: urlOf('codes', 'ValueSet') };
  const { broken } = await judgeBy([
    profile('bound', 'Observation', { 'Observation.value[x]': { binding } }),
    valueSet('codes', 'http://a.test', ['a']),
  ]);
  expect(broken(observation({ valueDateTime: '2020' }))).toEqual([]);
  expect(broken(observation({ valueString: 'b' }))).toEqual(['Observation.value[x]/binding']);
});

test('a slice of any resource takes its type from its profile', async () => {
  const { broken } = await judgeBy([
    profile('pair', 'Bundle', {
      'Bundle.entry': { slicing: { discriminator: [{ type: 'type', path: 'resource' }], rules: 'open' } },
      'Bundle.entry:person': { min: 1 },
      'Bundle.entry:person.resource': { type: [{ code: 'Resource', profile: [urlOf('person')] }] },
    }),
    profile('person', 'Patient', { 'Patient.active': { min: 1 } }),
  ]);
  const holding = (resource) => ({ type: 'collection', entry: [{ fullUrl: UUID, resource }] });
  expect(broken(holding(patient({ active: true })))).toEqual([]);
  expect(broken(holding(observation()))).toEqual(['Bundle.entry:person/min']);
});

test('slice() selects the values of a named slice', async () => {
  const { broken } = await judgeBy([
    profile('sliced', 'Patient', {
      Patient: invariant("name.slice(%profile, 'old').all(period.exists())"),
      'Patient.name': { slicing: { discriminator: [{ type: 'value', path: 'use' }], rules: 'open' } },
      'Patient.name:old': { patternHumanName: { use: 'old' } },
    }),
  ]);
  expect(broken({ name: [{ use: 'usual' }, { use: 'old', period: { end: '2020' } }] })).toEqual([]);
  expect(broken({ name: [{ use: 'old' }] })).toEqual(['Patient/a-1']);
});

test('a contained profile answers to its URL in its container, and nowhere else', async () => {
  const inner = profile('inner', 'Identifier', { 'Identifier.system': { min: 1 } });
  const elements = { 'Patient.identifier': { type: [{ code: 'Identifier', profile: [inner.url] }] } };
  const { broken, validator } = await judgeBy([profile('outer', 'Patient', elements, { contained: [inner] })]);
  expect(broken({ identifier: [{ value: '1' }] })).toEqual(['Patient.identifier.system/min']);
  expect(validator.definitions.structure(inner.url)).toBeUndefined();
});

test('check names a misspelt element in an invariant, and a repeated URL once', async () => {
  const { guide, validator } = await guideOf([
    profile('typo', 'Patient', { 'Patient.contact': invariant('name.exists() or adress.exists()') }),
    profile('sound', 'Patient', { 'Patient.contact.name': invariant('given.exists()') }),
    profile('twin', 'Patient', { 'Patient.active': { min: 1 } }, { url: urlOf('sound') }),
  ]);
  const findings = checkGuide(guide, validator).flatMap((file) => file.findings);
  expect(findings.filter(isError).map(({ message }) => message)).toEqual([
    'The invariant a-1 names what is not an element: Patient.contact.adress.',
  ]);
  expect(findings.filter(({ message }) => message.includes('also defined'))).toHaveLength(1);
});

test("an extension's parts must be defined at every depth", async () => {
  const { validator } = await guideOf([
    extension('deep', {
      'Extension.extension:outer': {},
      'Extension.extension:outer.url': { fixedUri: 'outer' },
      'Extension.extension:outer.extension:inner': {},
      'Extension.extension:outer.extension:inner.url': { fixedUri: 'inner' },
    }),
  ]);
  const withPart = (url) =>
    patient({
      extension: [{ url: urlOf('deep'), extension: [{ url: 'outer', extension: [{ url, valueCode: 'a' }] }] }],
    });
  expect(errorsIn(withPart('inner'), validator)).toBe('');
  expect(errorsIn(withPart('other'), validator)).toContain('defines, got "other"');
});
