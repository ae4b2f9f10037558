import { describe, expect, test } from 'vitest';
import { guideOf, openSandbox } from './harness.ts';

describe.each(['4.0', '5.0'])('FHIR %s', async (version) => {
  const { send, get, create, errorsIn } = await openSandbox(await guideOf([], version));
  const submit = (type, entry) => send('POST', '', { resourceType: 'Bundle', type, entry });
  const urn = (digit) => `urn:uuid:00000000-0000-4000-8000-00000000000${digit}`;
  const patient = (value, rest = {}) => ({ resourceType: 'Patient', identifier: [{ value }], ...rest });
  const post = (digit, resource, rest = {}) => ({
    fullUrl: urn(digit),
    resource,
    request: { method: 'POST', url: resource.resourceType, ...rest },
  });
  const linkTo = (reference) => ({ link: [{ other: { reference }, type: 'seealso' }] });
  const statuses = ({ resource }) => resource.entry.map(({ response }) => Number.parseInt(response.status));

  test('a transaction resolves references in a cycle, and reads after it writes', async () => {
    const answer = await submit('transaction', [
      { request: { method: 'GET', url: 'Patient?identifier=cycle' } },
      post(1, patient('cycle', linkTo(urn(2)))),
      post(2, patient('cycle', linkTo(urn(1)))),
    ]);
    const [found, first, second] = answer.resource.entry.map(({ resource }) => resource);
    expect(statuses(answer)).toEqual([200, 201, 201]);
    expect(found.total).toBe(2);
    expect(first.link[0].other.reference).toBe(`Patient/${second.id}`);
    expect(errorsIn(answer.resource)).toEqual([]);
  });

  test('a reference to a conditional create leads to what was already there', async () => {
    const { id } = await create(patient('there'));
    const answer = await submit('transaction', [
      post(1, patient('x', linkTo(urn(2)))),
      post(2, patient('there'), { ifNoneExist: 'identifier=there' }),
    ]);
    expect(statuses(answer)).toEqual([201, 200]);
    expect(answer.resource.entry[0].resource.link[0].other.reference).toBe(`Patient/${id}`);
  });

  test('a failed transaction undoes its create, update and delete', async () => {
    const [updated, deleted] = [await create(patient('before')), await create(patient('before'))];
    const writesBefore = (await get('_history')).resource.total;
    const answer = await submit('transaction', [
      post(1, patient('after')),
      {
        fullUrl: urn(3),
        resource: patient('after', { id: updated.id }),
        request: { method: 'PUT', url: `Patient/${updated.id}` },
      },
      { request: { method: 'DELETE', url: `Patient/${deleted.id}` } },
      post(2, patient('after', { gender: 'none' })),
    ]);
    expect([answer.status, answer.resource.issue[0].diagnostics]).toEqual([422, expect.stringContaining('entry[3]')]);
    expect((await get('Patient?identifier=before')).resource.total).toBe(2);
    expect((await get('Patient?identifier=after')).resource.total).toBe(0);
    expect((await get('_history')).resource.total).toBe(writesBefore);
  });

  test('a transaction may not write one resource twice', async () => {
    const put = {
      fullUrl: urn(1),
      resource: patient('a', { id: 'twice' }),
      request: { method: 'PUT', url: 'Patient/twice' },
    };
    expect((await submit('transaction', [put, { request: { method: 'DELETE', url: 'Patient/twice' } }])).status).toBe(
      400,
    );
  });

  test('the entries of a batch succeed or fail alone, in order', async () => {
    const { id } = await create(patient('patched'));
    const data = Buffer.from('[{"op":"add","path":"/active","value":true}]').toString('base64');
    const answer = await submit('batch', [
      post(1, patient('a', { gender: 'none' })),
      { request: { method: 'GET', url: 'Nonsense?a=b' } },
      post(2, patient('a')),
      post(3, patient('a', { colour: 'red' })),
      {
        fullUrl: urn(4),
        resource: { resourceType: 'Binary', contentType: 'application/json-patch+json', data },
        request: { method: 'PATCH', url: `Patient/${id}` },
      },
    ]);
    expect(statuses(answer)).toEqual([422, 404, 201, 400, 200]);
    expect(errorsIn(answer.resource)).toEqual([]);
  });

  test('a message gets a valid reply that names it', async () => {
    const source = { [version === '5.0' ? 'endpointUrl' : 'endpoint']: 'https://fhir-workbench.example/sender' };
    const header = { resourceType: 'MessageHeader', id: 'asked', eventCoding: { code: 'a' }, source };
    const message = {
      resourceType: 'Bundle',
      id: 'asked',
      type: 'message',
      entry: [{ fullUrl: urn(1), resource: header }],
    };
    const { status, resource } = await send('POST', '$process-message', message);
    expect([status, errorsIn(resource)]).toEqual([200, []]);
    expect(resource.entry[0].resource).toMatchObject({
      destination: [source],
      response: { identifier: version === '5.0' ? { value: 'asked' } : 'asked', code: 'ok' },
    });
    expect((await send('POST', '$process-message', { ...message, type: 'collection' })).status).toBe(400);
    expect((await send('POST', '', message)).status).toBe(400);
  });
});
