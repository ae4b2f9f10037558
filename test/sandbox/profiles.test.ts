import { expect, test } from 'vitest';
import { EXAMPLE, guideOf, openSandbox, profile } from './harness.ts';

const warning = { key: 'w-1', severity: 'warning', human: 'Has a name', expression: 'name.exists()' };
const claiming = (id) => ({ meta: { profile: [`${EXAMPLE}/${id}`] } });
const guide = await guideOf([
  profile('only', 'Patient', {
    Patient: { constraint: [warning] },
    'Patient.id': { min: 1 },
    'Patient.meta': { min: 1 },
    'Patient.gender': { min: 1 },
    'Patient.managingOrganization': { type: [{ code: 'Reference', targetProfile: [`${EXAMPLE}/absent`] }] },
  }),
  profile('partly', 'Organization', { 'Organization.active': { min: 1 } }),
  profile('claimed', 'Location', { 'Location.meta.profile': { min: 1 }, 'Location.name': { min: 1 } }),
  profile('first', 'Device', { 'Device.lotNumber': { min: 1 } }),
  profile('second', 'Device', { 'Device.serialNumber': { min: 1 } }),
  profile('base', 'Practitioner', { 'Practitioner.active': { min: 1 } }),
  profile('other', 'Practitioner', { 'Practitioner.gender': { min: 1 } }),
  profile('header', 'MessageHeader', { 'MessageHeader.focus': { min: 1 } }),
  {
    resourceType: 'CapabilityStatement',
    rest: [{ mode: 'server', resource: [{ type: 'Practitioner', profile: `${EXAMPLE}/base` }] }],
  },
]);
const { send, get, errorsIn } = await openSandbox(guide, {
  preload: [
    {
      resourceType: 'Bundle',
      type: 'collection',
      entry: [
        { fullUrl: 'urn:oid:1.2', resource: { resourceType: 'Patient', id: 'old' } },
        { resource: { resourceType: 'Basic', id: 'note', subject: { reference: 'urn:oid:1.2' } } },
      ],
    },
  ],
});

test.each([
  [422, "the type's only profile applies unclaimed", { resourceType: 'Patient' }],
  [422, 'a claim to an unknown profile does not escape it', { resourceType: 'Patient', ...claiming('unknown') }],
  [201, 'the server supplies id and meta, and a warning does not refuse', { resourceType: 'Patient', gender: 'other' }],
  [201, 'the guide refers to the type through a profile that is absent', { resourceType: 'Organization', name: 'a' }],
  [201, 'the profile demands a claim', { resourceType: 'Location' }],
  [422, 'a claimed profile applies', { resourceType: 'Location', ...claiming('claimed') }],
  [201, 'none of several profiles applies unclaimed', { resourceType: 'Device' }],
  [201, 'only the claimed one of several applies', { resourceType: 'Device', ...claiming('first'), lotNumber: '1' }],
  [
    422,
    "the statement's base profile always applies",
    { resourceType: 'Practitioner', ...claiming('other'), gender: 'other' },
  ],
])('%i: %s', async (status, _, resource) => {
  expect((await send('POST', resource.resourceType, resource)).status).toBe(status);
});

test('$validate answers 200 with its findings, and stores nothing', async () => {
  const device = { resourceType: 'Device' };
  const hasError = ({ status, resource }) => [status, resource.issue.some(({ severity }) => severity === 'error')];
  const before = (await get('Device')).resource.total;
  const parameter = [
    { name: 'resource', resource: device },
    { name: 'profile', valueUri: `${EXAMPLE}/second` },
  ];
  expect(hasError(await send('POST', 'Device/$validate', device))).toEqual([200, false]);
  expect(hasError(await send('POST', `Device/$validate?profile=${EXAMPLE}/first`, device))).toEqual([200, true]);
  expect(hasError(await send('POST', 'Device/$validate', { resourceType: 'Parameters', parameter }))).toEqual([
    200,
    true,
  ]);
  expect(hasError(await send('POST', `Device/$validate?profile=${EXAMPLE}/unknown`, device))).toEqual([400, true]);
  expect(hasError(await get('Patient/old/$validate'))).toEqual([200, true]);
  expect((await get('Device')).resource.total).toBe(before);
});

test('preloaded resources keep their ids and their links, valid or not', async () => {
  expect((await get('Basic/note')).resource.subject.reference).toBe('Patient/old');
});

test("the reply to a message keeps to the profile of the message's header", async () => {
  const header = {
    resourceType: 'MessageHeader',
    id: 'asked',
    ...claiming('header'),
    eventCoding: { code: 'a' },
    source: { endpoint: EXAMPLE },
    focus: [{ reference: 'Device/a' }],
  };
  const entry = [header, { resourceType: 'Device', id: 'a' }].map((resource) => ({
    fullUrl: `${EXAMPLE}/${resource.resourceType}/${resource.id}`,
    resource,
  }));
  const { resource } = await send('POST', '$process-message', { resourceType: 'Bundle', type: 'message', entry });
  expect(resource.entry[0].resource).toMatchObject({ ...claiming('header'), response: { identifier: 'asked' } });
  expect(errorsIn(resource)).toEqual([]);
});
