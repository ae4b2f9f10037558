import { describe, expect, it } from 'vitest';
import { cleanUp } from '../../engine/runner/clean-up.ts';
import { countOf, listenOnLoopback } from '../support/relay.ts';
import { bending, clientOf, read, run, runOne, sandbox, suiteOf, testOf } from './harness.ts';

const THEIRS = { resourceType: 'Patient', id: 'theirs', identifier: [{ value: 'theirs' }], gender: 'female' };
const MINE = { resourceType: 'Patient', id: 'theirs', gender: 'male' };
const bundle = (type, ...entry) => ({ resourceType: 'Bundle', type, entry });
const request = (method, url, more = {}) => ({ do: 'request', method, url, ...more });
const entryOf = (method, url, resource?) => ({ resource, request: { method, url } });

describe('without permission to write', () => {
  it('skips whatever would write, and runs what only reads by POST', async () => {
    const relay = await bending(await sandbox());
    const steps = {
      create: { do: 'create', fixture: 'patient' },
      fixture: request('GET', '${patient}'),
      operation: request('POST', '$process-message'),
      transaction: request('POST', '', {
        resource: bundle('batch', entryOf('GET', 'Patient'), entryOf('DELETE', 'Patient/1')),
      }),
      text: request('POST', '', { text: 'not a Bundle' }),
      search: { do: 'search', method: 'POST', type: 'Patient', query: { _id: 'x' } },
      validate: { do: 'accept', twin: 'patient', via: 'validate' },
      batch: request('POST', '', { resource: bundle('batch', entryOf('GET', 'Patient')) }),
    };
    const suite = suiteOf(Object.entries(steps).map(([id, step]) => testOf(id, [step])));
    const { statuses } = await run(relay.url, suite, { settings: { allowWrites: false } });
    expect(statuses).toEqual({
      create: 'skip',
      fixture: 'skip',
      operation: 'skip',
      transaction: 'skip',
      text: 'skip',
      search: 'pass',
      validate: 'pass',
      batch: 'pass',
    });
    expect(relay.requests.filter((line) => !line.startsWith('GET')).sort()).toEqual([
      'POST ',
      'POST Patient/$validate',
      'POST Patient/_search',
    ]);
  });
});

describe("other people's data", () => {
  it.each([
    ['an update', request('PUT', 'Patient/theirs', { resource: MINE })],
    ['an update by absolute URL', request('PUT', '${base}/Patient/theirs', { resource: MINE })],
    ['an update by a roundabout path', request('PUT', 'Patient/${unique}/../theirs', { resource: MINE })],
    ['an update whose body names it', request('PUT', 'Patient/${unique}', { resource: MINE })],
    ['a delete', request('DELETE', 'Patient/theirs')],
    ['a patch', request('PATCH', 'Patient/theirs', { text: '[]' })],
    ['an operation on it', request('POST', 'Patient/theirs/$meta-add')],
    ['a conditional delete', request('DELETE', 'Patient?identifier=theirs')],
    ['a condition that the server ignores', request('DELETE', 'Patient?identifier=${unique}')],
    ['a transaction', request('POST', '', { resource: bundle('transaction', entryOf('PUT', 'Patient/theirs', MINE)) })],
    [
      'a transaction sent as text',
      request('POST', '', { text: JSON.stringify(bundle('batch', entryOf('DELETE', 'Patient/theirs'))) }),
    ],
  ])('is safe from %s', async (_, step) => {
    const url = await sandbox({ preload: [THEIRS], faults: ['search-parameter-ignored'] });
    const { first } = await runOne(url, [step]);
    expect(first).toMatchObject({
      status: 'inconclusive',
      cause: 'The test would change data that the run did not create',
    });
    expect(await read(url, 'Patient/theirs')).toMatchObject(THEIRS);
  });

  it("is safe from a server that keeps the client's id", async () => {
    const url = await sandbox({ preload: [THEIRS], faults: ['create-keeps-client-id'] });
    const inTransaction = request('POST', '', { resource: bundle('transaction', entryOf('POST', 'Patient', MINE)) });
    await runOne(url, [{ do: 'create', resource: MINE }, inTransaction]);
    expect(await read(url, 'Patient/theirs')).toMatchObject(THEIRS);
    expect(await countOf(url, 'Patient')).toBe(1);
  });

  it.each([200, 201])('is not deleted when a create is answered with it and %i', async (status) => {
    const old = { ...THEIRS, meta: { versionId: '1', lastUpdated: '2020-01-01T00:00:00Z' } };
    const relay = await bending(await sandbox({ preload: [THEIRS] }), (method) => method === 'POST' && [status, old]);
    const { created, remaining } = await runOne(relay.url, [{ do: 'create', fixture: 'patient' }]);
    expect(created).toEqual([]);
    expect(remaining).toMatchObject([{ id: 'theirs', reason: expect.stringContaining('was there before') }]);
    expect(relay.requests).not.toContain('DELETE Patient/theirs');
  });

  it('is not deleted when a conditional create matches it', async () => {
    const url = await sandbox({ preload: [THEIRS] });
    const step = {
      do: 'create',
      fixture: 'patient',
      headers: { 'If-None-Exist': 'identifier=theirs' },
      expect: { status: [200] },
    };
    expect(await runOne(url, [step])).toMatchObject({ first: { status: 'pass' }, created: [], remaining: [] });
  });
});

describe('what a run creates', () => {
  const patient = { resourceType: 'Patient', identifier: [{ value: '${unique}' }] };
  const post = (type, ...entries) =>
    request('POST', '', { resource: bundle(type, ...entries), expect: { status: ['2xx', '4xx'] } });

  it.each([
    ['a create answered with 200', ['create-returns-200'], { do: 'create', resource: { resourceType: 'Patient' } }],
    ['a create with no Location', ['no-location-header'], { do: 'create', resource: patient }],
    ['an update that creates', [], request('PUT', 'Patient/free', { resource: { ...patient, id: 'free' } })],
    ['a conditional update that creates', [], request('PUT', 'Patient?identifier=${unique}', { resource: patient })],
    [
      'a batch answered out of order',
      ['batch-order-reversed'],
      post('batch', entryOf('POST', 'Patient', patient), entryOf('GET', 'Group/x')),
    ],
    [
      'an update in a transaction',
      [],
      post('transaction', entryOf('PUT', 'Patient/${unique}', { ...patient, id: '${unique}' })),
    ],
    [
      'a transaction that is not rolled back',
      ['no-rollback'],
      post('transaction', entryOf('POST', 'Patient', patient), entryOf('GET', 'Group/x')),
    ],
  ])('is recorded and deleted after %s', async (_, faults, step) => {
    const url = await sandbox({ faults });
    const { created, deleted, remaining } = await runOne(url, [step]);
    expect(created).toEqual([{ type: 'Patient', id: expect.any(String), baseUrl: url }]);
    expect([deleted, remaining, await countOf(url, 'Patient')]).toEqual([created, [], 0]);
  });

  it('is said to remain where the server has no delete', async () => {
    const relay = await bending(await sandbox(), (method) => method === 'DELETE' && [405]);
    const { remaining, deleted } = await runOne(relay.url, [{ do: 'create', fixture: 'observation' }]);
    expect(deleted).toEqual([]);
    expect(remaining.map(({ reason }) => reason).sort()).toEqual([
      'The server does not delete Observation resources (405).',
      'The server does not delete Patient resources (405).',
    ]);
  });

  it('is said to be in doubt when a create gets no answer', async () => {
    const relay = await bending(await sandbox(), (method) => method === 'POST' && 'hang');
    const { first, remaining } = await runOne(
      relay.url,
      [{ do: 'create', fixture: 'patient' }],
      {},
      { settings: { timeoutMs: 1000 } },
    );
    expect([first.status, remaining]).toMatchObject([
      'error',
      [{ type: 'Patient', reason: expect.stringContaining('may have been stored') }],
    ]);
  });

  it('is not taken for deleted on a 404 while it can still be read', async () => {
    const relay = await bending(await sandbox(), (method) => method === 'DELETE' && [404]);
    expect((await runOne(relay.url, [{ do: 'create', fixture: 'patient' }])).remaining).toHaveLength(1);
  });
});

describe('cleanUp', () => {
  /** Each id refers to another, which cannot be deleted alone while it does. */
  async function serverWithIntegrity(references: Record<string, string | undefined>) {
    const present = new Map(Object.entries(references));
    const { url } = await listenOnLoopback((incoming, response) => {
      const id = incoming.url.split('/').at(-1);
      if (incoming.method === 'POST') present.clear();
      else if (incoming.method === 'GET') response.statusCode = present.has(id) ? 200 : 410;
      else if ([...present.values()].includes(id)) response.statusCode = 409;
      else present.delete(id);
      response.end();
    });
    return { url, present, created: [...present.keys()].map((id) => ({ type: 'Basic', id, baseUrl: url })) };
  }

  it.each([
    ['a chain in the worst order', { a: 'b', b: 'c', c: 'd', d: undefined }],
    ['a cycle', { a: 'b', b: 'a', c: 'a' }],
  ])('deletes %s on a server that checks references', async (_, references) => {
    const { url, present, created } = await serverWithIntegrity(references);
    const deleted = [];
    expect(await cleanUp(clientOf(url), created, { onDeleted: (each) => deleted.push(each) })).toEqual([]);
    expect([present.size, deleted.length]).toEqual([0, created.length]);
  });

  it("leaves another server's resources alone", async () => {
    const { url, present } = await serverWithIntegrity({ a: undefined });
    const remaining = await cleanUp(clientOf(url), [
      { type: 'Basic', id: 'a', baseUrl: 'https://fhir-workbench.example' },
    ]);
    expect([remaining.length, present.size]).toEqual([1, 1]);
  });
});
