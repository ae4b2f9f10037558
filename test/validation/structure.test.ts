import { describe, expect, test } from 'vitest';
import { Decimal } from '../../engine/fhir/json-value.ts';
import { parseResource } from '../../engine/fhir/parse-resource.ts';
import { toOperationOutcome } from '../../engine/validation/outcome.ts';
import { CORE, errorsIn, observation, patient, r4, r5, UCUM } from './harness.ts';

const absent = { extension: [{ url: `${CORE}data-absent-reason`, valueCode: 'unknown' }] };
const holding = (value) => ({ resourceType: 'Parameters', parameter: [{ name: 'a', ...value }] });

describe('the shape of JSON', () => {
  test.each([
    [{ colour: 'red' }, 'only elements of Patient, got "colour"'],
    [JSON.parse('{"__proto__": {"active": true}}'), 'got "__proto__"'],
    [{ name: { text: 'A' } }, 'an array for name'],
    [{ active: [true] }, 'a single value for active'],
    [{ name: [] }, 'an empty array'],
    [{ name: [{}] }, 'an empty element'],
    [{ name: [{ id: 'only' }] }, 'an empty element'],
    [{ name: [null] }, 'an object for name, got null'],
    [{ active: null }, 'got null'],
    [{ name: [{ given: ['A', null] }] }, 'given[1]: Expected a value or an extension'],
    [{ _name: [absent] }, 'got "_name"'],
    [{ _active: true }, 'an object for _active'],
    [{ deceasedBoolean: true, deceasedDateTime: '2020' }, 'one type for deceased[x]'],
    [{ contained: [{ resourceType: 'Pet' }] }, 'a resource type of R4, got "Pet"'],
    [{ name: [{ id: 'a', text: 'A' }], address: [{ id: 'a', text: 'B' }] }, 'ids to be unique'],
  ])('refuses %j', (content, message) => expect(errorsIn(patient(content))).toContain(message));

  test('accepts primitives that have only extensions', () => {
    expect(errorsIn(patient({ _gender: absent, name: [{ given: ['A', null], _given: [null, absent] }] }))).toBe('');
  });

  test('refuses nesting beyond the limit without overflowing the stack', () => {
    let item = { linkId: 'a' };
    for (let depth = 0; depth < 20_000; depth++) item = { linkId: 'a', item: [item] };
    expect(errorsIn({ resourceType: 'QuestionnaireResponse', status: 'completed', item: [item] })).toContain(
      'levels of nesting',
    );
  });
});

describe('primitives', () => {
  test.each([
    ['Boolean', true, 'true'],
    ['Integer', -(2 ** 31), 2 ** 31],
    ['Integer', 1, new Decimal('1.0')],
    ['PositiveInt', 1, 0],
    ['UnsignedInt', 0, -1],
    ['Decimal', new Decimal('1.50'), '1.5'],
    ['String', 'a', ''],
    ['Code', 'a b', 'a  b'],
    ['Id', 'a-1.b', 'a_1'],
    ['Date', '2024-02-29', '2023-02-29'],
    ['DateTime', '2024-05-31T10:00:00+02:00', '2024-05-31T10:00:00'],
    ['Instant', '2024-05-31T10:00:00.123Z', '2024-05-31'],
    ['Time', '23:59:60', '24:00:00'],
    ['Uri', 'urn:oid:1.2.3.4', 'oid:1.2.3.4'],
    ['Url', 'https://a.test/b', 'https://a.test/b c'],
    ['Oid', 'urn:oid:2.16.840', 'urn:oid:3.1'],
    ['Uuid', 'urn:uuid:0c3151bd-1cbf-4d64-b04d-cd9187a4c6e0', 'urn:uuid:0C3151BD-1CBF-4D64-B04D-CD9187A4C6E0'],
    ['Base64Binary', 'YQ==', 'YQ='],
  ])('%s takes %j and refuses %j', (type, good, bad) => {
    expect(errorsIn(holding({ [`value${type}`]: good }))).toBe('');
    expect(errorsIn(holding({ [`value${type}`]: bad }))).toMatch(/value\.ofType.*Expected/);
  });

  test.each([
    { valueDecimal: new Decimal('0.000000000000000001') },
    { valueCanonical: 'ValueSet/a' },
    { valueBase64Binary: 'YWJj ZGVm' },
  ])('R5 alone refuses %j', (value) => {
    expect(errorsIn(holding(value))).toBe('');
    expect(errorsIn(holding(value), r5)).not.toBe('');
  });
});

describe('datatypes', () => {
  test.each([
    [{ valueCoding: { system: 'http://hl7.org/fhir/administrative-gender', code: 'x' } }, 'a code that'],
    [
      { valueCoding: { system: 'http://hl7.org/fhir/ValueSet/administrative-gender', code: 'male' } },
      'that of a value set',
    ],
    [{ valueCoding: { system: 'local', code: 'x' } }, 'an absolute URI'],
    [{ valueCoding: { system: 'http://loinc.org/', code: '1-8' } }, 'http://loinc.org exactly'],
    [{ valueQuantity: { value: 1, system: UCUM, code: 'spoon' } }, 'got "spoon"'],
    [{ valueQuantity: { value: 1, code: 'mg' } }, 'qty-3'],
    [{ valueSampledData: { origin: { value: 0 }, period: 1, dimensions: 1, data: '1 E x' } }, 'got "x"'],
    [{ valuePeriod: { start: '2024', end: '2023' } }, 'per-1'],
    [{ valueIdentifier: { system: 'urn:ietf:rfc:3986', value: '12' } }, 'a full URI'],
    [{ valueAttachment: { contentType: 'text/plain', data: 'YQ==', size: 2 } }, 'the size of the data, 1, got 2'],
    [{ valueAttachment: { contentType: 'text/plain', data: 'YQ==', hash: 'YQ==' } }, 'SHA-1'],
    [{ valueAttachment: { contentType: 'text/plain', data: 'Y..=' } }, 'decodes as base64'],
    [{ valueAttachment: { contentType: 'plain' } }, 'mimetypes'],
    [{ valueReference: { reference: 'Patient/1', type: 'Group' } }, 'the stated type, Group'],
    [{ valueReference: { reference: 'Patient?&' } }, 'a valid search'],
  ])('refuses %j', (value, message) => expect(errorsIn(holding(value))).toContain(message));

  test('a code of an absent system is unchecked, and a wrong display is a warning', () => {
    const coding = [
      { system: 'http://loinc.org', code: '1-8' },
      { system: 'http://hl7.org/fhir/administrative-gender', code: 'male', display: 'Tall' },
    ];
    expect(r4.validate(holding({ valueCodeableConcept: { coding } }))).toMatchObject([
      { severity: 'information', unchecked: true },
      { severity: 'warning', message: expect.stringContaining('"Male"') },
    ]);
  });

  test('a code that HL7 has since replaced stays valid in its release', () => {
    const valueCoding = {
      system: 'http://terminology.hl7.org/CodeSystem/immunization-subpotent-reason',
      code: 'partial',
    };
    expect(errorsIn(holding({ valueCoding }))).toBe('');
  });
});

describe('contained resources and targets', () => {
  const doctor = { resourceType: 'Practitioner', id: 'd' };
  const performer = [{ reference: '#d' }];

  test.each([
    [{ contained: [doctor] }, 'dom-3'],
    [{ performer }, 'ref-1'],
    [{ performer: [{ reference: '#' }] }, 'ref-1'],
    [{ contained: [{ ...doctor, meta: { versionId: '1' } }], performer }, 'dom-4'],
    [{ contained: [doctor, doctor], performer }, 'ids to be unique'],
    [{ contained: [{ ...doctor, gender: 'x' }], performer }, 'contained[0].gender'],
    [{ contained: [doctor], subject: { reference: '#d' } }, 'got one to Practitioner'],
    [{ subject: { reference: 'https://a.test/Practitioner/1' } }, 'got one to Practitioner'],
  ])('refuses %j', (content, message) => expect(errorsIn(observation(content))).toContain(message));

  test('a contained resource may be tied on by pointing at its container', () => {
    const derived = observation({ id: 'o', derivedFrom: [{ reference: '#' }] });
    expect(errorsIn(observation({ contained: [doctor, derived], performer }))).toBe('');
  });

  test("a vital sign's code brings in its core profile", () => {
    const code = { coding: [{ system: 'http://loinc.org', code: '29463-7' }] };
    expect(errorsIn(observation({ code }))).toContain('at least 1 category');
  });
});

test.each([
  ['{"resourceType": "Patient",\n  "gender": "x"}', 2],
  ['<Patient xmlns="http://hl7.org/fhir">\n\n  <gender value="x"/></Patient>', 3],
])('a finding in %j has its line, and so has its valid OperationOutcome', (text, line) => {
  const findings = r4.validate(parseResource(text, r4.model)).filter(({ severity }) => severity === 'error');
  expect(findings).toMatchObject([{ path: ['gender'], position: { line }, ruleId: 'Patient/Patient.gender/binding' }]);
  const outcome = toOperationOutcome(findings);
  expect(outcome.issue[0].extension[0]).toEqual({ url: `${CORE}operationoutcome-issue-line`, valueInteger: line });
  expect(errorsIn(outcome) + errorsIn(outcome, r5) + errorsIn(toOperationOutcome([]))).toBe('');
});
