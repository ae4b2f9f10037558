import { createServer } from 'node:http';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { startSandbox } from '../../engine/sandbox/start-sandbox.ts';
import { startMedplumPeer } from '../support/medplum-peer.ts';
import { BASE, invariant, notPassed, profile, ruleSuiteOf, runAgainst, runOnSandbox } from './harness.ts';

const meta = { profile: [`${BASE}visit`] };
const visit = (id, more) => ({
  resourceType: 'Encounter',
  id,
  meta,
  status: 'finished',
  class: { code: 'AMB' },
  ...more,
});

let made;
let elsewhere;
let requestsElsewhere = 0;

beforeAll(async () => {
  elsewhere = createServer((_, response) => {
    requestsElsewhere += 1;
    response.end();
  });
  await new Promise((resolve) => elsewhere.listen(0, '127.0.0.1', resolve));
  const absolute = `http://127.0.0.1:${elsewhere.address().port}/fhir/Patient/1`;
  const inner = visit('inner', { subject: { reference: 'urn:uuid:0b7a6f0e-5d1c-4c52-9a53-3d1f2a6c8e41' } });
  made = await ruleSuiteOf([
    profile('visit', 'Encounter', { Encounter: invariant('ended', 'period.empty() or period.end.exists()') }),
    { resourceType: 'Patient', id: 'kari', identifier: [{ system: 'urn:x:id', value: '01018012345' }] },
    visit('faulty', { period: { start: '2024' } }),
    visit('absolute', { subject: { reference: absolute } }),
    visit('conditional', { subject: { reference: 'Patient?identifier=urn:x:id|01018012345' } }),
    visit('first', { partOf: { reference: 'Encounter/second' } }),
    visit('second', { partOf: { reference: 'Encounter/first' } }),
    {
      resourceType: 'Bundle',
      id: 'set',
      type: 'collection',
      entry: [
        { fullUrl: inner.subject.reference, resource: { resourceType: 'Patient', gender: 'other' } },
        { fullUrl: 'urn:uuid:1b7a6f0e-5d1c-4c52-9a53-3d1f2a6c8e41', resource: inner },
      ],
    },
  ]);
});
afterAll(() => elsewhere.close());

const fixture = (name) => made.suite.fixtures.find((each) => each.name === name).resource;
const sentAs = (name) => fixture(made.suite.tests.find(({ id }) => id === `example/visit/${name}`).steps[0].fixture);
const target = ({ reference }) => fixture(reference.slice(2, -1));

describe("a guide's examples", () => {
  it('are reported against the guide, and not sent, when they break their profile', () => {
    expect(made.suite.manifest.guideFaults).toMatchObject([{ severity: 'error', rule: 'visit/Encounter/ended' }]);
    expect(made.suite.tests.filter(({ id }) => id.includes('faulty'))).toEqual([]);
  });

  it('refer to fixtures in place of conditional, absolute and Bundle references', () => {
    expect(target(sentAs('conditional').subject).identifier[0].value).toMatch(/^0\$\{digits:10:\w+\}$/);
    expect(target(sentAs('absolute').subject)).toEqual({ resourceType: 'Patient' });
    expect(target(sentAs('set.2').subject)).toEqual({ resourceType: 'Patient', gender: 'other' });
  });

  it('have a cycle cut by a stand-in', () => {
    expect(target(target(sentAs('first').partOf).partOf).partOf).toBeUndefined();
  });

  it('pass on the sandbox, and nothing that they name is fetched', async () => {
    expect(notPassed(await runOnSandbox(made.suite, made.guide))).toEqual([]);
    expect(requestsElsewhere).toBe(0);
  });

  it('pass in two runs at once on one server, with no identifier sent twice', async () => {
    const sandbox = await startSandbox(made.guide, {});
    const runs = Promise.all([1, 2].map(() => runAgainst(sandbox.url, made.suite, made.guide)));
    const results = (await runs.finally(() => sandbox.close())).flat();
    const creates = new Set(
      results.flatMap(({ exchanges }) => exchanges).filter(({ request }) => request.url.endsWith('/Patient')),
    );
    const identifiers = [...creates].flatMap(({ request }) => JSON.parse(request.body).identifier?.[0].value ?? []);
    expect(notPassed(results)).toEqual([]);
    expect(identifiers.length).toBeGreaterThanOrEqual(2);
    expect(new Set(identifiers).size).toBe(identifiers.length);
  });

  it('pass on an independent server, which knows FHIR but not the guide', async () => {
    const peer = await startMedplumPeer();
    const results = await runAgainst(peer.url, made.suite, made.guide).finally(() => peer.close());
    const statusOf = (id) => results.find((result) => result.id === `rule/visit/${id}/create`).status;
    expect(notPassed(results.filter(({ kind }) => kind === 'example'))).toEqual([]);
    expect(results.filter(({ status }) => status === 'inconclusive' || status === 'error')).toEqual([]);
    expect([statusOf('Encounter.status/min'), statusOf('Encounter/ended')]).toEqual(['pass', 'fail']);
  });
});
