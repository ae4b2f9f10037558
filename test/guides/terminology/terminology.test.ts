import { describe, expect, test } from 'vitest';
import { coreDefinitions } from '../../../engine/guides/core/core-definitions.ts';
import { Terminology } from '../../../engine/guides/terminology/terminology.ts';

const core = coreDefinitions('4.0');
const [ANIMALS, PART, ABSENT, SCT] = ['urn:test:animals', 'urn:test:part', 'urn:test:absent', 'http://snomed.info/sct'];
const legs = (valueInteger) => ({ code: 'legs', valueInteger });
const valueSet = (include, rest = {}) => ({
  resourceType: 'ValueSet',
  url: 'urn:test:set',
  compose: { include, ...rest },
});
const listing = (system, ...codes) => ({ system, concept: codes.map((code) => ({ code })) });
const filtered = (system, property, op, value) => ({ system, filter: [{ property, op, value }] });

const RESOURCES = [
  {
    resourceType: 'CodeSystem',
    url: ANIMALS,
    version: '2',
    content: 'complete',
    caseSensitive: true,
    property: [{ code: 'kindOf', uri: 'http://hl7.org/fhir/concept-properties#parent' }],
    concept: [
      {
        code: 'mammal',
        property: [{ code: 'notSelectable', valueBoolean: true }],
        concept: [
          { code: 'dog', display: 'Dog', designation: [{ value: 'Hund' }], property: [legs(4)] },
          { code: 'mammoth', property: [legs(4), { code: 'status', valueCode: 'retired' }] },
        ],
      },
      { code: 'puppy', property: [{ code: 'kindOf', valueCode: 'dog' }] },
      { code: 'bird', property: [{ code: 'child', valueCode: 'hen' }] },
      { code: 'hen', property: [legs(2)] },
    ],
  },
  { resourceType: 'CodeSystem', url: PART, content: 'fragment', concept: [{ code: 'a' }] },
  { ...valueSet([listing(ANIMALS, 'dog', 'hen')]), url: 'urn:test:farm' },
  { ...valueSet([{ valueSet: ['urn:test:loop'] }]), url: 'urn:test:loop' },
];
const find = (type, canonical) =>
  RESOURCES.find(
    ({ resourceType, url, version }) => resourceType === type && [url, `${url}|${version}`].includes(canonical),
  ) ?? core.find(type, canonical);
const terminology = new Terminology({ find });
const status = (set, system, code, version?) => terminology.checkCode(set, { system, code, version }).status;

describe('expansion and membership agree', () => {
  test.each([
    [valueSet([filtered(ANIMALS, 'concept', 'is-a', 'mammal')]), 'mammal dog mammoth puppy'],
    [valueSet([filtered(ANIMALS, 'concept', 'descendent-of', 'bird')]), 'hen'],
    [valueSet([filtered(ANIMALS, 'concept', 'descendent-leaf', 'mammal')]), 'mammoth puppy'],
    [valueSet([filtered(ANIMALS, 'concept', 'child-of', 'mammal')]), 'dog mammoth'],
    [valueSet([filtered(ANIMALS, 'concept', 'is-not-a', 'mammal')]), 'bird hen'],
    [valueSet([filtered(ANIMALS, 'concept', 'generalizes', 'puppy')]), 'mammal dog puppy'],
    [valueSet([filtered(ANIMALS, 'legs', '=', '4')]), 'dog mammoth'],
    [valueSet([filtered(ANIMALS, 'legs', 'exists', 'false')]), 'mammal puppy bird'],
    [valueSet([filtered(ANIMALS, 'concept', 'in', 'dog, hen')]), 'dog hen'],
    [valueSet([filtered(ANIMALS, 'legs', 'not-in', '2,4')]), 'mammal puppy bird'],
    [valueSet([filtered(ANIMALS, 'code', 'regex', '[a-z]{3}')]), 'dog hen'],
    [valueSet([filtered(ANIMALS, 'child', '=', 'hen')]), 'bird'],
    [
      valueSet([{ system: ANIMALS, version: '2' }], { exclude: [{ valueSet: ['urn:test:farm'] }], inactive: false }),
      'mammal puppy bird',
    ],
    [valueSet([{ ...filtered(ANIMALS, 'legs', '=', '4'), valueSet: ['urn:test:farm'] }]), 'dog'],
    [{ resourceType: 'ValueSet', expansion: { contains: [{ contains: [{ system: ANIMALS, code: 'hen' }] }] } }, 'hen'],
  ])('on value set %#', (set, expected) => {
    const { codes, complete } = terminology.expand(set);
    expect([codes.map(({ code }) => code).join(' '), complete]).toEqual([expected, true]);
    for (const code of ['mammal', 'dog', 'mammoth', 'puppy', 'bird', 'hen', 'Dog', 'cat']) {
      const verdict = expected.split(' ').includes(code) ? 'member' : 'not-member';
      expect([code, status(set, ANIMALS, code), status(set, undefined, code)]).toEqual([code, verdict, verdict]);
    }
  });
});

test.each([
  ['an absent value set', 'urn:test:nothing', ANIMALS, 'dog'],
  ['an absent code system', valueSet([{ system: ABSENT }]), ABSENT, 'a'],
  ['an absent version', valueSet([{ system: ANIMALS, version: '1' }]), ANIMALS, 'dog'],
  ['a fragment', valueSet([{ system: PART }]), PART, 'b'],
  ['content that is not present', valueSet([filtered(SCT, 'concept', 'is-a', '404684003')]), SCT, '22298006'],
  ['a reference set', `${SCT}?fhir_vs=refset/723264001`, SCT, '22298006'],
  ['an unknown property', valueSet([filtered(ANIMALS, 'colour', '=', 'red')]), ANIMALS, 'dog'],
  ['a broken pattern', valueSet([filtered(ANIMALS, 'code', 'regex', '(')]), ANIMALS, 'dog'],
  [
    'an exclusion in doubt',
    valueSet([{ system: ANIMALS }], { exclude: [{ valueSet: ['urn:test:nothing'] }] }),
    ANIMALS,
    'dog',
  ],
  ['a circle', 'urn:test:loop', ANIMALS, 'dog'],
  [
    'a page of an expansion',
    { resourceType: 'ValueSet', expansion: { total: 9, contains: [{ system: PART, code: 'a' }] } },
    PART,
    'b',
  ],
])('%s leaves a code unchecked', (_, set, system, code) => {
  expect(status(set, system, code)).toBe('unchecked');
});

test('what is certain is decided even where the rest is not', () => {
  expect(status(valueSet([{ system: ABSENT }, listing(SCT, '1')]), SCT, '1')).toBe('member');
  expect(status(valueSet([{ system: ABSENT }, listing(SCT, '1')]), SCT, '2')).toBe('not-member');
  expect(status(valueSet([listing(PART, 'a')]), PART, 'A')).toBe('member');
  expect(status('http://loinc.org/vs/LL1000-0', SCT, '1')).toBe('not-member');
  expect(status(valueSet([{ ...listing(SCT, '1'), version: '1' }]), SCT, '1', '2')).toBe('unchecked');
  expect(terminology.expand(valueSet([{ system: PART }]))).toMatchObject({ codes: [{ code: 'a' }], complete: false });
});

test.each([
  [
    'http://unitsofmeasure.org',
    'mm[Hg] mL/min/{1.73_m2} 10*3/uL /100{WBCs} g/(kg.d) s-1 1',
    'mmHg mcg Gauss constructor ()L k% (g g) 2mg mg/',
  ],
  ['https://www.iana.org/time-zones', 'Europe/Madrid UTC', 'Europe/Nowhere +01:00'],
  ['urn:ietf:bcp:47', 'nb-NO zh-Hant-TW es-419 EN x-own', 'en_US english zz en-AB'],
  ['urn:ietf:bcp:13', 'text/plain;charset=utf-8 application/fhir+json', 'pdf text/'],
  ['urn:iso:std:iso:3166', 'NO NOR 578', 'UK Norway'],
  ['urn:iso:std:iso:3166:-2', 'US-NY', 'NY'],
  ['urn:iso:std:iso:4217', 'NOK CHF', 'eur ABC'],
  ['http://terminology.hl7.org/CodeSystem/v2-0203', 'MR NNFIN', 'NNF'],
])('%s is checked without a server', (system, good, bad) => {
  const others = (codes, expected) =>
    codes.split(' ').filter((code) => terminology.checkInSystem({ system, code }).status !== expected);
  expect([...others(good, 'member'), ...others(bad, 'not-member')]).toEqual([]);
});

test('a display may be any name of the concept', () => {
  const fault = (display) => terminology.checkDisplay({ system: ANIMALS, code: 'dog', display });
  expect([fault(' dog'), fault('Hund'), fault(undefined)]).toEqual([undefined, undefined, undefined]);
  expect(fault('Cat')).toMatch(/Expected the display "Dog"/);
});

test('subsumption is unknown without the hierarchy', () => {
  const answers = [
    terminology.subsumes(ANIMALS, 'mammal', 'puppy'),
    terminology.subsumes(ANIMALS, 'bird', 'dog'),
    terminology.subsumes(SCT, '1', '2'),
  ];
  expect(answers).toEqual([true, false, undefined]);
});

describe('codes for tests', () => {
  test('samples are usable members, also of value sets that cannot be listed', () => {
    const samples = (set) => terminology.sampleCodes(set).map(({ code }) => code);
    expect(samples(valueSet([filtered(ANIMALS, 'concept', 'is-a', 'mammal')]))).toEqual(['dog', 'puppy']);
    expect(samples(valueSet([listing(ANIMALS, 'cat', 'hen')]))).toEqual(['hen']);
    expect(samples(valueSet([filtered(SCT, 'concept', 'is-a', '404684003')]))).toEqual(['404684003']);
    expect(samples('http://hl7.org/fhir/ValueSet/mimetypes')).toContain('text/plain');
    expect(samples(valueSet([{ system: ABSENT }]))).toEqual([]);
  });

  test('an outside code is a real one where possible, and always certain', () => {
    expect(terminology.outsideCode('urn:test:farm')).toEqual({ system: ANIMALS, code: 'puppy' });
    expect(terminology.outsideCode('urn:test:loop')).toBeUndefined();
    for (const set of [
      'http://hl7.org/fhir/ValueSet/all-languages',
      valueSet([{ system: ANIMALS }]),
      valueSet([{ system: ABSENT }]),
    ]) {
      expect(terminology.checkCode(set, terminology.outsideCode(set)).status).toBe('not-member');
    }
  });
});
