import { expect, test } from 'vitest';
import { EXAMPLE, guideOf, idsIn, openSandbox } from './harness.ts';

const operation = (code, required, rest = {}) => ({
  resourceType: 'OperationDefinition',
  url: `${EXAMPLE}/${code}`,
  code,
  type: true,
  resource: ['Condition'],
  parameter: [
    { name: required, use: 'in', min: 1 },
    { name: 'return', use: 'out', type: 'Bundle' },
  ],
  ...rest,
});
const guide = await guideOf([
  operation('problems', 'patient'),
  operation('score', 'scale'),
  operation('close', 'patient', { affectsState: true }),
]);
const preload = ['a', 'b'].map((id) => ({ resourceType: 'Condition', id, subject: { reference: `Patient/${id}` } }));
const { send, get, errorsIn } = await openSandbox(guide, { preload });

test("of the guide's operations, only one that reads as a search is claimed", async () => {
  const { resource } = (await get('metadata')).resource.rest[0];
  expect(resource.find(({ type }) => type === 'Condition').operation.map(({ name }) => name)).toEqual([
    'validate',
    'problems',
  ]);
  expect((await get('Condition/$score?scale=1')).status).toBe(404);
});

test('it is answered as that search, and refuses what it cannot honour', async () => {
  const parameter = [{ name: 'patient', valueReference: { reference: 'Patient/b' } }];
  expect(idsIn((await get('Condition/$problems?patient=a')).resource)).toEqual(['a']);
  expect(
    idsIn((await send('POST', 'Condition/$problems', { resourceType: 'Parameters', parameter })).resource),
  ).toEqual(['b']);
  expect((await get('Condition/$problems')).status).toBe(400);
  expect((await get('Condition/$problems?patient=a&latest=true')).status).toBe(400);
});

test('$expand lists the codes of a value set, or says why not', async () => {
  const expand = (query) => get(`ValueSet/$expand?url=http://hl7.org/fhir/ValueSet/${query}`);
  const { resource } = await expand('administrative-gender&filter=MALE&offset=1');
  expect(resource.expansion).toMatchObject({ total: 2, contains: [{ code: 'female' }] });
  expect(errorsIn(resource)).toEqual([]);
  expect([(await expand('observation-codes')).status, (await expand('none')).status]).toEqual([422, 404]);
});
