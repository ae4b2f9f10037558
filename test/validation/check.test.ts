import { describe, expect, test } from 'vitest';
import { listBundledGuides } from '../../engine/guides/bundled-guides.ts';
import { loadGuide } from '../../engine/guides/load-guide.ts';
import { checkGuide } from '../../engine/validation/check/check-guide.ts';
import { isError } from '../../engine/validation/finding.ts';
import { Validator } from '../../engine/validation/validator.ts';
import { CORE, errorsIn, guideOf, patient, profile, urlOf, valueSet } from './harness.ts';

const GENDERS = 'http://hl7.org/fhir/administrative-gender';
const slicing = { slicing: { discriminator: [{ type: 'value', path: 'use' }], rules: 'open' } };
const official = { patternHumanName: { use: 'official' } };

describe("a guide's own faults", async () => {
  const { guide, validator } = await guideOf([
    profile('sound', 'Patient', { 'Patient.active': { min: 1 } }),
    patient({ id: 'fine', active: true, meta: { profile: [urlOf('sound')] } }),
    patient({ id: 'claims', meta: { profile: [urlOf('sound')] } }),
    patient({ id: 'tied' }),
    {
      resourceType: 'ImplementationGuide',
      url: urlOf('ig', 'ImplementationGuide'),
      definition: { resource: [{ reference: { reference: 'Patient/tied' }, exampleCanonical: urlOf('sound') }] },
    },
    profile('dangling', 'Patient', {
      'Patient.maritalStatus': { binding: { strength: 'required', valueSet: urlOf('gone', 'ValueSet') } },
    }),
    profile('syntax', 'Patient', {
      Patient: { constraint: [{ key: 'a-1', severity: 'error', human: 'A', expression: 'name.(' }] },
    }),
    profile('silent', 'Patient', { 'Patient.name': slicing, 'Patient.name:a': {} }),
    profile('alike', 'Patient', { 'Patient.name': slicing, 'Patient.name:a': official, 'Patient.name:b': official }),
    profile('heir', 'Patient', { 'Patient.active': { min: 1 } }, { baseDefinition: urlOf('silent') }),
    profile('system', 'Patient', {
      'Patient.maritalStatus.coding.system': { fixedUri: 'http://hl7.org/fhir/ValueSet/marital-status' },
    }),
    profile('impossible', 'Patient', { 'Patient.gender': { fixedCode: 'x' } }),
    profile('newer', 'Patient', { 'Patient.active': { min: 1 } }, { fhirVersion: '5.0.0' }),
  ]);
  const results = new Map(
    checkGuide(guide, validator).map(({ file, findings }) => [file.replace('.json', ''), findings]),
  );

  test.each([
    ['claims', 'at least 1 active'],
    ['tied', 'at least 1 active'],
    ['dangling', `a ValueSet for ${urlOf('gone', 'ValueSet')}`],
    ['syntax', 'a-1 does not compile'],
    ['silent', 'nothing sets the value at use'],
    ['alike', '"a", "b" have the same'],
    ['system', 'that of a value set'],
    ['impossible', 'is fixed to "x"'],
    ['newer', 'Mixed FHIR versions'],
  ])('%s: %s, once', (file, message) => {
    expect(results.get(file).filter((finding) => finding.message.includes(message))).toHaveLength(1);
  });

  test.each(['sound', 'fine', 'heir'])('%s has none', (file) => expect(results.get(file).filter(isError)).toEqual([]));

  test('a fault points at its place in the file', () => {
    expect(results.get('syntax')[0]).toMatchObject({
      path: ['differential', 'element', 0, 'constraint', 0, 'expression'],
      position: { line: 1 },
    });
  });
});

test.each([
  ['at least 1 for Observation.status', profile('p', 'Observation', { 'Observation.status': { min: 0 } })],
  ['at most 1 for Patient.active', profile('p', 'Patient', { 'Patient.active': { max: '2' } })],
  ['the path of an element', profile('p', 'Patient', { 'Patient.colour': { min: 1 } })],
  ['a type that the base allows', profile('p', 'Patient', { 'Patient.deceased[x]': { type: [{ code: 'string' }] } })],
  [
    'a required binding',
    profile('p', 'Patient', { 'Patient.gender': { binding: { strength: 'example', description: 'Any' } } }),
  ],
  ['fixed[x] of a type', profile('p', 'Patient', { 'Patient.active': { fixedString: 'yes' } })],
  [
    'a profile of Address',
    profile('p', 'Patient', { 'Patient.address': { type: [{ code: 'Address', profile: [`${CORE}SimpleQuantity`] }] } }),
  ],
  ['defines, got "x"', valueSet('v', GENDERS, ['male', 'x'])],
  [
    'defines, got "x"',
    { resourceType: 'ConceptMap', status: 'draft', group: [{ source: GENDERS, element: [{ code: 'x' }] }] },
  ],
  [
    'the number of concepts',
    { resourceType: 'CodeSystem', status: 'draft', content: 'complete', count: 2, concept: [{ code: 'a' }] },
  ],
  ['does not compile', { resourceType: 'SearchParameter', expression: 'Patient.(' }],
  [
    'a profile of Group',
    { resourceType: 'CapabilityStatement', rest: [{ resource: [{ type: 'Group', profile: `${CORE}Patient` }] }] },
  ],
])('a definition on its own is expected to have %s', (message, definition) =>
  expect(errorsIn(definition)).toContain(message),
);

test.each(listBundledGuides().map(({ name }) => name))('the examples of the bundled guide %s conform', async (name) => {
  const guide = await loadGuide([name], { offline: true });
  const examples = new Set(guide.examples.map(({ path }) => path));
  const results = checkGuide(guide, new Validator(guide.definitions)).filter(({ file }) => examples.has(file));
  expect(results).not.toEqual([]);
  expect(results.flatMap(({ findings }) => findings.filter(isError))).toEqual([]);
});
