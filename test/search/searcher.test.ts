import { describe, expect, test } from 'vitest';
import { parseQuery } from '../../engine/search/parse-query.ts';
import { SearchError } from '../../engine/search/search-error.ts';
import { Searcher } from '../../engine/search/searcher.ts';
import { ValueIndex } from '../../engine/search/value-index.ts';
import { Validator } from '../../engine/validation/validator.ts';
import { EXAMPLE, guideOf } from '../sandbox/harness.ts';

const BASE = `${EXAMPLE}/fhir`;
const UCUM = 'http://unitsofmeasure.org';
const to = (reference) => ({ reference });
const coded = (code, rest = {}) => ({ coding: [{ system: 'urn:s', code, ...rest }] });
const quantity = (value, rest = {}) => ({ valueQuantity: { value, system: UCUM, code: 'mg', unit: 'milli', ...rest } });

const RESOURCES: Record<string, Record<string, object>> = {
  Organization: {
    top: { name: 'Top' },
    mid: { partOf: to('Organization/top') },
    low: { partOf: to('Organization/mid') },
  },
  Patient: {
    eve: {
      meta: {
        profile: [`${EXAMPLE}/p|1.0`],
        tag: [{ system: 'urn:t', code: 'a' }],
        lastUpdated: '2020-01-01T00:00:00Z',
      },
      extension: [{ url: `${EXAMPLE}/colour`, valueCode: 'red' }],
      text: { status: 'generated', div: '<div xmlns="http://www.w3.org/1999/xhtml">Likes <b>green</b> tea</div>' },
      identifier: [{ type: coded('MR'), system: 'urn:i', value: 'a,b|c$d\\' }, { value: 'bare' }],
      name: [{ family: 'Müller', given: ['Eve'] }],
      telecom: [{ system: 'phone', value: '123' }],
      gender: 'female',
      birthDate: '1980-05',
      deceasedDateTime: '2020',
      managingOrganization: to('Organization/low'),
    },
    sev: { name: [{ given: ['Severine'] }], birthDate: '1990-02-03', address: [{ city: 'Oslo' }] },
  },
  Observation: {
    instant: {
      subject: to('Patient/eve'),
      code: coded('a', { display: 'Heart rate' }),
      effectiveDateTime: '2013-01-14T23:30:00-05:00',
      ...quantity(100.4),
    },
    period: {
      subject: to(`${BASE}/Patient/sev/_history/2`),
      code: coded('b'),
      effectivePeriod: { start: '2013-01-10', end: '2013-01-20' },
      ...quantity(100.5),
    },
    open: { subject: to('Group/eve'), effectivePeriod: { start: '2013-01-21' }, ...quantity(5, { comparator: '<' }) },
    parts: {
      subject: { ...to('https://elsewhere.example/Patient/eve'), identifier: { system: 'urn:i', value: 'x' } },
      effectiveTiming: { event: ['2012-01-01', '2012-06-01'] },
      component: [
        { code: coded('sys'), ...quantity(120) },
        { code: coded('dia'), ...quantity(80) },
      ],
    },
  },
  RiskAssessment: { risk: { prediction: [{ probabilityDecimal: 0.85 }] } },
  Condition: {
    relapse: {
      clinicalStatus: {
        coding: [{ system: 'http://terminology.hl7.org/CodeSystem/condition-clinical', code: 'relapse' }],
      },
    },
  },
  Location: { oslo: { position: { latitude: 59.91, longitude: 10.75 } } },
  Questionnaire: { form: { url: `${EXAMPLE}/forms/a`, version: '2' } },
  QuestionnaireResponse: { answers: { questionnaire: `${EXAMPLE}/forms/a|2` } },
};

const colour = {
  resourceType: 'SearchParameter',
  url: `${EXAMPLE}/colour-search`,
  code: 'colour',
  base: ['Patient'],
  type: 'token',
  expression: `Patient.extension('${EXAMPLE}/colour')`,
};

describe.each(['4.0', '4.3', '5.0'])('FHIR %s', async (version) => {
  const guide = await guideOf([colour], version);
  const index = new ValueIndex(guide, new Validator(guide.definitions));
  const stored = Object.entries(RESOURCES).flatMap(([resourceType, byId]) =>
    Object.entries(byId).map(([id, rest]) => ({ resourceType, id, ...rest })),
  );
  const source = {
    types: () => Object.keys(RESOURCES),
    all: (type) => stored.filter(({ resourceType }) => resourceType === type),
    written: (type) => source.all(type),
    read: (type, id) => source.all(type).find((resource) => resource.id === id),
  };
  const parse = (url: string) =>
    parseQuery(url.split('?')[0], [...new URLSearchParams(url.split('?')[1])], index.catalog);

  function run(url: string) {
    const [query, searcher] = [parse(url), new Searcher(index, source, BASE)];
    expect(query.unknown).toEqual([]);
    const matches = searcher.matches(query);
    return [...matches, ...searcher.included(matches, query.includes)].map(({ id }) => id).join(' ');
  }

  test.each([
    ['Patient?name=eve', 'eve'],
    ['Patient?name=MULL', 'eve'],
    ['Patient?name:contains=eve', 'eve sev'],
    ['Patient?name:exact=Muller', ''],
    ['Patient?name:exact=Müller', 'eve'],
    ['Patient?address=osl', 'sev'],
    ['Patient?name=eve,sev', 'eve sev'],
    ['Patient?name=eve&name=sev', ''],
    ['Patient?name=', 'eve sev'],
    ['Patient?_text=green likes', 'eve'],
    ['Patient?_text=xhtml', ''],
    ['Patient?_content=oslo', 'sev'],
    [String.raw`Patient?identifier=urn:i|a\,b\|c\$d\\`, 'eve'],
    [String.raw`Patient?identifier:of-type=urn:s|MR|a\,b\|c\$d\\`, 'eve'],
    ['Patient?identifier=urn:i|', 'eve'],
    ['Patient?identifier=|bare', 'eve'],
    ['Patient?identifier=urn:i|bare', ''],
    ['Patient?gender=http://hl7.org/fhir/administrative-gender|female', 'eve'],
    ['Patient?gender:not=female', 'sev'],
    ['Patient?gender:missing=true', 'sev'],
    ['Patient?gender:in=http://hl7.org/fhir/ValueSet/administrative-gender', 'eve'],
    ['Patient?gender:not-in=http://hl7.org/fhir/ValueSet/administrative-gender', 'sev'],
    ['Condition?clinical-status:below=http://terminology.hl7.org/CodeSystem/condition-clinical|active', 'relapse'],
    ['Condition?clinical-status:above=http://terminology.hl7.org/CodeSystem/condition-clinical|active', ''],
    ['Patient?deceased=false', 'sev'],
    ['Patient?phone=123', 'eve'],
    ['Patient?email=123', ''],
    ['Patient?colour=red', 'eve'],
    ['Patient?_id=sev,none', 'sev'],
    ['Patient?_tag=urn:t|a&_lastUpdated=lt2021', 'eve'],
    [`Patient?_profile=${EXAMPLE}/p`, 'eve'],
    [`Patient?_profile=${EXAMPLE}/p|2.0`, ''],
    ['Observation?code:text=heart', 'instant'],
    ['Patient?birthdate=1980', 'eve'],
    ['Patient?birthdate=1980-05-10', ''],
    ['Observation?date=2013-01-15', 'instant'],
    ['Observation?date=2013-01-15T05:30:00%2B01:00', 'instant'],
    ['Observation?date=2013-01', 'instant period'],
    ['Observation?date=ne2013-01', 'open parts'],
    ['Observation?date=gt2013-01-15', 'period open'],
    ['Observation?date=ge2013-01-15', 'instant period open'],
    ['Observation?date=lt2013-01-15', 'period parts'],
    ['Observation?date=le2013-01-15', 'instant period parts'],
    ['Observation?date=sa2013-01-15', 'open'],
    ['Observation?date=eb2013-01-15', 'parts'],
    ['Observation?date=ge2999', 'open'],
    ['Observation?value-quantity=100', 'instant'],
    ['Observation?value-quantity=100.0', ''],
    ['Observation?value-quantity=1e2', 'instant period'],
    ['Observation?value-quantity=gt100', 'instant period'],
    ['Observation?value-quantity=lt1', 'open'],
    ['Observation?value-quantity=ap95', 'instant period'],
    [`Observation?value-quantity=100.5|${UCUM}|mg`, 'period'],
    [`Observation?value-quantity=100.5|${UCUM}|milli`, ''],
    ['Observation?value-quantity=100.5||milli', 'period'],
    ['RiskAssessment?probability=0.9', 'risk'],
    ['RiskAssessment?probability=0.8', ''],
    ['Observation?component-code-value-quantity=urn:s|sys$gt100', 'parts'],
    ['Observation?component-code-value-quantity=urn:s|dia$gt100', ''],
    ['Observation?subject=eve', 'instant open'],
    ['Observation?patient=eve', 'instant'],
    ['Observation?subject:Group=eve', 'open'],
    [`Observation?subject=${BASE}/Patient/eve,Patient/sev`, 'instant period'],
    ['Observation?subject=https://elsewhere.example/Patient/eve', 'parts'],
    ['Observation?subject:identifier=urn:i|x', 'parts'],
    [`Questionnaire?url:below=${EXAMPLE}/forms`, 'form'],
    [`Questionnaire?url=${EXAMPLE}/forms`, ''],
    ['Location?near=59.95|10.75|5|km', 'oslo'],
    ['Location?near=59.95|10.75|4|km', ''],
    ['Observation?subject.name=eve', 'instant'],
    ['Observation?subject:Patient.organization.partof.partof.name:exact=Top', 'instant'],
    ['Observation?patient.organization.partof.name=Top', ''],
    ['QuestionnaireResponse?questionnaire.version=2', 'answers'],
    ['Patient?_has:Observation:patient:code=b', 'sev'],
    ['Organization?_has:Patient:organization:_has:Observation:subject:code=a', 'low'],
    ['Observation?code=a&_include=Observation:subject&_include=Patient:organization', 'instant eve'],
    ['Observation?code=a&_include=Observation:subject:Group', 'instant'],
    ['Patient?_id=eve&_include=*&_include:iterate=Organization:partof', 'eve low mid top'],
    ['Organization?_id=top&_revinclude=Organization:partof', 'top mid'],
    ['Organization?_id=top&_revinclude:iterate=*', 'top mid low eve instant'],
    ['Organization?_include=Organization:partof', 'top mid low'],
    ['QuestionnaireResponse?_include=QuestionnaireResponse:questionnaire', 'answers form'],
    ['Observation?_sort=date', 'parts period instant open'],
    ['Observation?_sort=-value-quantity', 'period instant open parts'],
  ])('%s finds "%s"', (url, ids) => {
    expect(run(url)).toBe(ids);
  });

  test.each([
    'Patient?birthdate=2021-02-30',
    'Patient?birthdate=2021-13',
    'Patient?birthdate=yesterday',
    'Patient?name:sounds=eve',
    'Patient?gender:missing=maybe',
    'Patient?gender:in=urn:unknown',
    'Patient?identifier=a|b|c',
    'Goal?subject.birthdate=x',
    'Observation?value-quantity=5|mg',
    'Observation?code-value-quantity=a',
    `Organization?${'partof.'.repeat(60)}name=a`,
  ])('%s is refused', (url) => {
    expect(() => run(url)).toThrow(SearchError);
  });

  test.each(['constructor=a', 'name.family=a', 'organization.x=a', '_has:X:y:z=a', '_include=Patient:name', '_sort=x'])(
    '%s is unknown',
    (pair) => {
      expect(parse(`Patient?${pair}`).unknown).toHaveLength(1);
    },
  );

  test('a long chain through references to any type is read without branching out', () => {
    expect(run(`Provenance?${'target.'.repeat(12)}_id=a`)).toBe('');
  });
});
