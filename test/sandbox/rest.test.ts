import { request } from 'node:http';
import { describe, expect, test } from 'vitest';
import { LIMITS } from '../../engine/base/limits.ts';
import { startSandbox } from '../../engine/sandbox/start-sandbox.ts';
import { guideOf, openSandbox } from './harness.ts';

const core = await guideOf([]);
const { url, send, get, create, errorsIn } = await openSandbox(core);
const patient = (value: string, rest = {}) => ({ resourceType: 'Patient', identifier: [{ value }], ...rest });

describe.each(['4.0', '4.3', '5.0'])('FHIR %s', (version) => {
  test('all that the sandbox says about itself and its data is valid, in JSON and XML', async () => {
    const sandbox = await openSandbox(await guideOf([], version));
    const { id } = await sandbox.create(patient('a'));
    await sandbox.send('PUT', `Patient/${id}`, patient('b', { id }));
    await sandbox.send('DELETE', `Patient/${id}`);
    await Promise.all(['c', 'd', 'e'].map((value) => sandbox.create(patient(value))));
    const paths = ['metadata', `Patient/${id}/_history`, '_history', 'Patient?_count=1&_offset=1&x=y', 'Patient/none'];
    for (const path of paths) {
      for (const format of ['json', 'xml']) {
        const { resource, headers } = await sandbox.get(path, { accept: `application/fhir+${format}` });
        expect(headers['content-type']).toBe(`application/fhir+${format}; charset=utf-8`);
        expect(sandbox.errorsIn(resource)).toEqual([]);
      }
    }
  });
});

describe('create and read', () => {
  test('the server assigns the id and the version', async () => {
    const made = await send('POST', 'Patient', patient('a', { id: 'mine', meta: { versionId: '9' } }));
    expect(made.status).toBe(201);
    expect(made.resource.id).not.toBe('mine');
    expect(made.headers).toMatchObject({ location: `${url}/Patient/${made.resource.id}/_history/1`, etag: 'W/"1"' });
    expect((await get(made.headers.location)).resource).toEqual(made.resource);
  });

  test('a decimal keeps its zeros from XML to JSON', async () => {
    const xml = `<Location xmlns="http://hl7.org/fhir"><position><longitude value="1.50"/><latitude value="2"/></position></Location>`;
    const made = await send('POST', 'Location', xml, { 'content-type': 'application/fhir+xml' });
    expect(made.text).toMatch(/^</);
    expect((await get(`Location/${made.resource.id}`)).text).toContain('"longitude":1.50');
  });

  test.each([
    ['minimal', undefined],
    ['OperationOutcome', 'OperationOutcome'],
    ['representation', 'Patient'],
  ])('Prefer: return=%s', async (wanted, type) => {
    const made = await send('POST', 'Patient', patient('a'), { prefer: `return=${wanted}` });
    expect([made.status, made.resource?.resourceType]).toEqual([201, type]);
  });

  test('a conditional read of what has not changed gives 304', async () => {
    const { id } = await create(patient('a'));
    const { headers } = await get(`Patient/${id}`);
    expect((await get(`Patient/${id}`, { 'if-none-match': headers.etag })).status).toBe(304);
    expect((await get(`Patient/${id}`, { 'if-none-match': 'W/"7"' })).status).toBe(200);
    expect((await get(`Patient/${id}`, { 'if-modified-since': headers['last-modified'] })).status).toBe(304);
    expect((await send('HEAD', `Patient/${id}`)).headers.etag).toBe(headers.etag);
  });

  test('_summary and _elements cut a resource down and say so', async () => {
    const { id } = await create(
      patient('a', { gender: 'other', maritalStatus: { text: 'x' }, deceasedBoolean: false }),
    );
    const summary = (await get(`Patient/${id}?_summary=true`)).resource;
    expect(Object.keys(summary)).toEqual(['resourceType', 'id', 'meta', 'identifier', 'gender', 'deceasedBoolean']);
    const chosen = (await get(`Patient/${id}?_elements=maritalStatus`)).resource;
    expect(Object.keys(chosen)).toEqual(['resourceType', 'id', 'meta', 'maritalStatus', 'deceasedBoolean']);
    expect(chosen.meta.tag[0].code).toBe('SUBSETTED');
    expect((await get(`Patient/${id}`)).resource.meta.tag).toBeUndefined();
  });
});

describe('update, delete and history', () => {
  test('each write makes a version, and history lists the newest first', async () => {
    const { id } = await create(patient('a'));
    expect((await send('PUT', `Patient/${id}`, patient('b', { id }), { 'if-match': 'W/"1"' })).status).toBe(200);
    expect((await send('PUT', `Patient/${id}`, patient('c', { id }), { 'if-match': 'W/"1"' })).status).toBe(412);
    expect((await send('DELETE', `Patient/${id}`)).status).toBe(204);
    expect((await send('DELETE', `Patient/${id}`)).status).toBe(204);
    expect((await get(`Patient/${id}`)).status).toBe(410);
    expect((await get(`Patient/${id}/_history/1`)).resource.identifier[0].value).toBe('a');
    expect((await send('PUT', `Patient/${id}`, patient('d', { id }))).status).toBe(201);
    const { entry } = (await get(`Patient/${id}/_history`)).resource;
    expect(entry.map((each) => each.request.method)).toEqual(['PUT', 'DELETE', 'PUT', 'POST']);
    expect((await get(`Patient/${id}/_history?_since=2999`)).resource.total).toBe(0);
  });

  test('conditional create, update and delete act on what the criteria find', async () => {
    const condition = { 'if-none-exist': 'identifier=once' };
    const first = await send('POST', 'Patient', patient('once'), condition);
    const second = await send('POST', 'Patient', patient('once'), condition);
    expect([first.status, second.status, second.resource.id]).toEqual([201, 200, first.resource.id]);
    const updated = await send('PUT', 'Patient?identifier=once', patient('once', { active: true }));
    expect([updated.status, updated.resource.id]).toEqual([200, first.resource.id]);
    expect((await send('PUT', 'Patient?identifier=once', patient('once', { id: 'other' }))).status).toBe(400);
    expect((await send('PUT', 'Patient?identifier=new', patient('once'))).status).toBe(201);
    expect((await send('POST', 'Patient', patient('once'), condition)).status).toBe(412);
    await send('DELETE', 'Patient?identifier=once');
    expect((await get('Patient?identifier=once')).resource.total).toBe(0);
  });

  test.each(['Patient', 'Patient?nonsense=1', 'Patient?identifier=', 'Patient?gender:not=,'])(
    'DELETE %s deletes nothing',
    async (path) => {
      const { id } = await create(patient('kept'));
      expect((await send('DELETE', path)).status).toBe(400);
      expect((await get(`Patient/${id}`)).status).toBe(200);
    },
  );

  test('a conditional reference is replaced by its one match', async () => {
    const { id } = await create(patient('referred'));
    const basic = (reference) => ({ resourceType: 'Basic', code: { text: 'x' }, subject: { reference } });
    expect((await create(basic('Patient?identifier=referred'))).subject.reference).toBe(`Patient/${id}`);
    expect((await send('POST', 'Basic', basic('Patient?identifier=nobody'))).status).toBe(422);
  });
});

describe('patch', () => {
  const jsonPatch = (id, operations) =>
    send('PATCH', `Patient/${id}`, operations, { 'content-type': 'application/json-patch+json' });

  test('a JSON Patch applies whole or not at all', async () => {
    const { id } = await create(patient('a'));
    const add = { op: 'add', path: '/gender', value: 'other' };
    expect((await jsonPatch(id, [add, { op: 'test', path: '/id', value: 'no' }])).status).toBe(422);
    expect((await jsonPatch(id, [{ ...add, value: 'no' }])).status).toBe(422);
    expect((await jsonPatch(id, [{ ...add, path: '/id' }])).status).toBe(400);
    expect((await jsonPatch(id, [{ ...add, path: '/__proto__/gender' }])).status).toBe(422);
    expect((await jsonPatch(id, [add])).resource).toMatchObject({ gender: 'other', meta: { versionId: '2' } });
  });

  const text = (name, valueString) => ({ name, valueString });
  const value = (rest) => ({ name: 'value', ...rest });
  const marked = { id: 'mark' };
  test.each([
    ['add', 'Patient', [text('name', 'multipleBirth'), value({ valueInteger: 2 })], 'multipleBirthInteger', 2],
    [
      'add',
      'Patient',
      [text('name', 'contact'), value({ part: [{ name: 'name', valueHumanName: { text: 'n' } }] })],
      'contact',
      [{ name: { text: 'n' } }],
    ],
    ['replace', 'Patient.deceased', [value({ valueDateTime: '2020' })], 'deceasedDateTime', '2020'],
    ['delete', 'Patient.identifier.value', [], 'identifier', undefined],
    ['delete', 'Patient.gender', [], 'gender', undefined],
    ['delete', 'Patient.name.given[1]', [], 'name', [{ given: ['a'] }]],
    [
      'insert',
      'Patient.name.given',
      [{ name: 'index', valueInteger: 0 }, value({ valueString: 'c' })],
      'name',
      [{ given: ['c', 'a', 'b'], _given: [null, null, marked] }],
    ],
    [
      'move',
      'Patient.name.given',
      [
        { name: 'source', valueInteger: 1 },
        { name: 'destination', valueInteger: 0 },
      ],
      'name',
      [{ given: ['b', 'a'], _given: [marked, null] }],
    ],
  ])('FHIRPath Patch: %s at %s', async (type, path, parts, key, expected) => {
    const { id } = await create(
      patient('a', { deceasedBoolean: true, name: [{ given: ['a', 'b'], _given: [null, marked] }] }),
    );
    const part = [{ name: 'type', valueCode: type }, text('path', path), ...parts];
    const patched = await send('PATCH', `Patient/${id}`, {
      resourceType: 'Parameters',
      parameter: [{ name: 'operation', part }],
    });
    expect([patched.status, patched.resource[key]]).toEqual([200, expected]);
  });
});

describe('bad requests', () => {
  test.each([
    [400, 'POST', 'Patient', '{"resourceType":', {}],
    [400, 'POST', 'Patient', '[]', {}],
    [400, 'POST', 'Patient', { resourceType: 'Basic' }, {}],
    [400, 'POST', 'Patient', { resourceType: 'Patient', colour: 'red' }, {}],
    [400, 'POST', 'Patient', { resourceType: 'Patient', meta: 'x' }, {}],
    [400, 'POST', 'Patient', '{"resourceType":"Patient","__proto__":{"active":true}}', {}],
    [400, 'POST', 'Patient', '{"resourceType":"Patient","active":true,"active":false}', {}],
    [400, 'POST', 'Patient', '<Patient xmlns="http://hl7.org/fhir"/>', {}],
    [400, 'POST', 'Patient', undefined, {}],
    [422, 'POST', 'Basic', { resourceType: 'Basic' }, {}],
    [400, 'PUT', 'Patient/a', { resourceType: 'Patient' }, {}],
    [400, 'PUT', 'Patient/a', { resourceType: 'Patient', id: 'b' }, {}],
    [400, 'PUT', 'Patient/a%2Fb', { resourceType: 'Patient', id: 'a/b' }, {}],
    [400, 'GET', 'Patient/%E0%A4', undefined, {}],
    [400, 'GET', 'Patient?birthdate=%01', undefined, { accept: 'application/fhir+xml' }],
    [404, 'GET', 'Nonsense/1', undefined, {}],
    [404, 'GET', 'Patient/1/$nonsense', undefined, {}],
    [404, 'GET', 'Patient/none/_history', undefined, {}],
    [405, 'POST', 'Patient/1', { resourceType: 'Patient' }, {}],
    [406, 'GET', 'metadata', undefined, { accept: 'text/turtle' }],
    [406, 'GET', 'metadata', undefined, { accept: 'application/fhir+json; fhirVersion=3.0' }],
    [415, 'POST', 'Patient', '{}', { 'content-type': 'text/plain' }],
  ])('%i for %s %s %j', async (status, method, path, body, headers) => {
    const response = await send(method, path, body, headers);
    expect([response.status, response.resource.issue[0].severity]).toEqual([status, 'error']);
    expect(response.resource.resourceType).toBe('OperationOutcome');
  });

  test('an error outcome is valid', async () => {
    expect(errorsIn((await send('POST', 'Basic', { resourceType: 'Basic' })).resource)).toEqual([]);
  });

  test('a body over the limit gets 413', async () => {
    expect((await send('POST', 'Patient', ' '.repeat(LIMITS.sandboxRequestBytes + 1))).status).toBe(413);
  });

  test('a request for another host name is refused', async () => {
    const status = await new Promise((resolve) => {
      request(`${url}/metadata`, { headers: { host: 'rebound.example' } }, (answer) =>
        resolve(answer.resume().statusCode),
      ).end();
    });
    expect(status).toBe(403);
  });

  test('a port in use and an unknown fault each say what to do', async () => {
    await expect(startSandbox(core, { port: Number(new URL(url).port) })).rejects.toThrow(
      /in use\. Choose another port/,
    );
    await expect(startSandbox(core, { faults: ['toString'] })).rejects.toThrow(
      /no fault named "toString"\. Choose from/,
    );
  });
});
