import { expect, it } from 'vitest';
import { generateSuite } from '../../engine/generation/generate-suite.ts';
import { guideOf, profile } from '../sandbox/harness.ts';
import { bending, run, sandbox } from './harness.ts';

const guide = await guideOf([
  profile('weight', 'Observation', {
    'Observation.code': { patternCodeableConcept: { coding: [{ system: 'urn:oid:2.999', code: 'weight' }] } },
    'Observation.issued': { min: 1 },
    'Observation.note': { mustSupport: true },
  }),
  profile('doctor', 'Practitioner', { 'Practitioner.name': { min: 1 } }),
]);
const suite = await generateSuite(guide, { families: ['read-only'] });

const observation = (id, more = {}) => ({
  resourceType: 'Observation',
  id,
  identifier: [{ value: id }],
  status: 'final',
  code: { coding: [{ system: 'urn:oid:2.999', code: 'weight' }] },
  issued: '2024-01-01T10:00:00Z',
  subject: { reference: 'Patient/p' },
  performer: [{ reference: 'Practitioner/d' }, { reference: 'https://fhir-workbench.example/fhir/Practitioner/far' }],
  ...more,
});
const OTHERS = [
  { resourceType: 'Patient', id: 'p' },
  { resourceType: 'Practitioner', id: 'd', name: [{ text: 'A' }] },
];

async function survey(data, faults = [], inputs: object = { patients: ['Patient/p'] }) {
  const relay = await bending(await sandbox({ preload: [...OTHERS, ...data], faults }, guide));
  const outcome = await run(relay.url, suite, { guide, inputs, settings: { allowWrites: false } });
  expect(relay.requests.filter((line) => !line.startsWith('GET '))).toEqual([]);
  return { ...outcome, of: (id) => outcome.byId(`read-only/${id}`) };
}

it('passes good data, reaching by reference the types that have no patient', async () => {
  const { of, results } = await survey([observation('a', { note: [{ text: 'x' }] }), observation('b')]);
  const ids = [
    'weight/valid',
    'weight/must-support',
    'weight/references',
    'Observation/read',
    'Observation/search/code',
    'doctor/valid',
  ];
  expect(ids.map((id) => of(id).status)).toEqual(ids.map(() => 'pass'));
  expect(results.filter(({ status }) => ['fail', 'warn', 'error'].includes(status))).toEqual([]);
});

it('fails invalid data and a dangling reference, and names an unseen must-support element', async () => {
  const { of } = await survey([observation('a', { issued: undefined, encounter: { reference: 'Encounter/gone' } })]);
  expect(of('weight/valid')).toMatchObject({
    status: 'fail',
    message: expect.stringMatching(/issued.*Observation\/a/),
  });
  expect(of('weight/references')).toMatchObject({ status: 'fail', expected: 'to read Encounter/gone' });
  expect(of('weight/must-support')).toMatchObject({
    status: 'inconclusive',
    message: expect.stringContaining('Not seen: Observation.note'),
  });
});

it('does not hold data about something else to the profile', async () => {
  const { of } = await survey([observation('a'), observation('b', { code: { text: 'Pulse' }, issued: undefined })]);
  expect(of('weight/valid')).toMatchObject({ status: 'pass', message: expect.stringContaining('leaving out 1') });
});

it('notices a parameter that the server ignores', async () => {
  const { of } = await survey([observation('a'), observation('b')], ['search-parameter-ignored'], {
    searches: ['Observation'],
  });
  expect(of('Observation/search/identifier')).toMatchObject({
    status: 'warn',
    cause: 'A search returned a resource that does not match',
  });
});

it('is inconclusive with no data, and skips with nothing to start from', async () => {
  expect((await survey([])).of('weight/valid').status).toBe('inconclusive');
  expect(new Set(Object.values((await survey([], [], {})).statuses))).toEqual(new Set(['skip']));
});
