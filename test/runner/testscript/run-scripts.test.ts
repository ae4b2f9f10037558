import { describe, expect, test } from 'vitest';
import { answer, clientOf, localServer } from '../../client/local-server.ts';
import { check, fixture, op, script } from '../../suites/testscript/script-files.ts';
import { patientsOn, run, sandboxClient } from './harness.ts';

const patient = { resourceType: 'Patient', id: 'mine', name: [{ family: 'Berg${C8}' }] };
const withPatient = (tests: object[][], rest: object = {}) => ({
  'p.json': patient,
  'a.json': script(tests, { fixture: [fixture('p')], ...rest }),
});
const put = op('update', { resource: 'Patient', params: '/mine', sourceId: 'p' });
const read = op('read', { resource: 'Patient', params: '/mine' });
const search = op('search', { resource: 'Patient' });
const okay = check({ response: 'okay' });
const example = (name: string) => `node_modules/hl7.fhir.r4.examples/TestScript-testscript-example${name}.json`;

describe("HL7's examples", () => {
  test.each(['', '-history', '-update', '-search'])(
    'testscript-example%s passes on the sandbox and leaves nothing',
    async (name) => {
      const client = await sandboxClient();
      const variables = { PatientSearchFamilyName: 'Chalmers', PatientSearchGivenName: 'Peter' };
      const { statuses } = await run(example(name), [client], { variables, capabilities: undefined });
      expect(new Set(statuses)).toEqual(new Set(['pass']));
      expect(await patientsOn(client)).toBe(0);
    },
  );

  test('each destination has its own server, and one that is not given is named', async () => {
    const [first, second] = [
      await sandboxClient({ preload: [{ resourceType: 'Patient', id: 'example' }] }),
      await sandboxClient(),
    ];
    expect((await run(example('-multisystem'), [first, second], { capabilities: undefined })).statuses).toEqual([
      'pass',
      'fail',
    ]);
    expect((await run(example('-multisystem'), [first], { capabilities: undefined })).messages[1]).toContain(
      'destination 2',
    );
  });

  test("a script does not delete or overwrite what is somebody else's", async () => {
    const client = await sandboxClient({ preload: [{ resourceType: 'Patient', id: 'example' }] });
    const { results } = await run(example(''), [client], { capabilities: undefined });
    expect(results).toMatchObject([
      { status: 'inconclusive', message: expect.stringContaining('already on the server') },
    ]);
    expect(await patientsOn(client)).toBe(1);
  });
});

test('warningOnly goes on, stopTestOnFail decides, and an error that nothing asserts on fails', async () => {
  const [one, two] = ['one', 'two'].map((description) => ({ description, response: 'created' }));
  const tests = [
    [search, check({ ...one, warningOnly: true }), okay],
    [search, check(one!), check(two!)],
    [search, check({ ...one, stopTestOnFail: false }), check(two!)],
    [read, search, okay],
    [read, check({ response: 'notFound' })],
    [search, check({ requestMethod: 'get' })],
  ];
  const { statuses, messages } = await run({ 'a.json': script(tests) }, [await sandboxClient()]);
  expect(statuses).toEqual(['warn', 'fail', 'fail', 'fail', 'pass', 'skip']);
  expect(messages.slice(1, 3).map((message) => message.includes('two'))).toEqual([false, true]);
});

test('autocreate comes before the tests, and the teardown and autodelete after them, on each destination', async () => {
  const clients = [await sandboxClient(), await sandboxClient()];
  const tests = [1, 2].map((destination) => [
    op('read', { targetId: 'p', destination }),
    okay,
    check({ minimumId: 'p' }),
  ]);
  const teardown = { action: [op('delete', { targetId: 'p' })] };
  let leftForCleanUp;
  const files = withPatient(tests, { fixture: [fixture('p', { autocreate: true, autodelete: true })], teardown });
  const { statuses } = await run(files, clients, { onCleaningUp: (count) => (leftForCleanUp = count) });
  expect(statuses).toEqual(['pass', 'pass']);
  expect([leftForCleanUp, ...(await Promise.all(clients.map(patientsOn)))]).toEqual([0, 0, 0]);
});

test('a failed setup leaves the tests inconclusive, with its requests as evidence', async () => {
  const { results } = await run({ 'a.json': script([[search, okay]], { setup: { action: [read, okay] } }) }, [
    await sandboxClient(),
  ]);
  expect(results).toMatchObject([{ status: 'inconclusive', exchanges: [{ response: { status: 404 } }] }]);
});

test('without write permission nothing is written, and a test that needed the write does not fail', async () => {
  const client = await sandboxClient({}, false);
  const override = op('search', {
    resource: 'Patient',
    requestHeader: [{ field: 'X-HTTP-Method-Override', value: 'DELETE' }],
  });
  const { statuses, results } = await run(withPatient([[override], [put], [read, okay], [search, okay]]), [client]);
  expect(statuses).toEqual(['inconclusive', 'skip', 'skip', 'pass']);
  expect(results.flatMap(({ exchanges }) => exchanges.map(({ request }) => request.method))).toEqual(['GET', 'GET']);
});

test('a script that loads data serves the later ones, and if it cannot, their failures are not verdicts', async () => {
  const files = (setup: object[]) => ({
    'p.json': patient,
    '_load.json': script([[put]], { fixture: [fixture('p')], setup: { action: setup } }),
    'a.json': script([[read, okay]]),
  });
  const client = await sandboxClient();
  expect((await run(files([]), [client])).statuses).toEqual(['pass', 'pass']);
  expect((await run(files([read]), [client])).statuses).toEqual(['inconclusive', 'inconclusive']);
});

test('a chosen test runs after those it may build on, and only it is reported', async () => {
  const { results } = await run(withPatient([[put], [read, okay], [search]]), [await sandboxClient()], {
    selection: { ids: ['*/t2'] },
  });
  expect(results).toMatchObject([{ id: 'testscript/a.json/t2', kind: 'testscript', status: 'pass' }]);
});

test('a variable comes from the user, then its default; without either the test says what to give', async () => {
  const files = {
    'a.json': script([[search, check({ expression: 'type', value: '${a}${b}' })]], {
      variable: [{ name: 'a' }, { name: 'b', defaultValue: 'set' }],
    }),
  };
  const clients = [await sandboxClient()];
  expect((await run(files, clients)).messages[0]).toContain('needs a value for the variable a');
  expect((await run(files, clients, { variables: { a: 'search' } })).statuses).toEqual(['pass']);
  expect((await run(files, clients, { variables: { a: 'search', b: '${a}' } })).results[0]?.expected).toBe(
    'type to be search${a}',
  );
});

test('a fixture that is invalid in the release is blamed, not the server that refuses it', async () => {
  const files = {
    ...withPatient([[put, check({ response: 'created' })]]),
    'p.json': { ...patient, animal: { species: { text: 'dog' } } },
  };
  expect((await run(files, [await sandboxClient()])).results).toMatchObject([
    { status: 'inconclusive', cause: 'A fixture of the script is invalid' },
  ]);
});

test('a script is skipped where the server lacks an interaction that it both requires and uses', async () => {
  const interaction = ['search-type', 'read'].map((code) => ({ code }));
  const contained = [
    {
      resourceType: 'CapabilityStatement',
      id: 'c',
      rest: [{ mode: 'server', resource: [{ type: 'Patient', interaction }] }],
    },
  ];
  const requiring = { contained, metadata: { capability: [{ required: true, capabilities: '#c' }] } };
  const files = { 'a.json': script([[read, okay]], requiring), 'b.json': script([[search, okay]], requiring) };
  expect((await run(files, [await sandboxClient()])).statuses).toEqual(['skip', 'pass']);
});

test('in a folder, a script that does not load is an error and one for a client is skipped', async () => {
  const origin = [{ extension: [{ url: 'http://a.test/ext-SUT', valueBoolean: true }] }];
  const files = {
    'a.json': script([[search]], { fixture: [fixture('absent')] }),
    'b.json': script([[search]], { origin }),
    'c.json': script([[search]]),
  };
  expect((await run(files, [await sandboxClient()])).statuses).toEqual(['error', 'skip', 'pass']);
});

test('an assert runs another script for each value, and a script that runs itself ends', async () => {
  const subtest = (testName: string, allMustPass: boolean) =>
    check({
      expression: "'a' | 'b'",
      extension: [
        {
          url: 'http://a.test/assert-subtest-each',
          extension: [
            { url: 'testName', valueString: testName },
            { url: 'bindEachTarget', valueString: 'x' },
            { url: 'allMustPass', valueBoolean: allMustPass },
          ],
        },
      ],
    });
  const files = {
    'a.json': script([
      [search, subtest('Inner', false)],
      [search, subtest('Inner', true)],
    ]),
    'b.json': script([[search, check({ expression: "'b'", value: '${x}' })]], {
      name: 'Inner',
      variable: [{ name: 'x', defaultValue: 'b' }],
    }),
    'c.json': script([[search, subtest('Endless', true)]], { name: 'Endless' }),
  };
  expect((await run(files, [await sandboxClient()])).statuses).toEqual(['pass', 'fail', 'pass', 'inconclusive']);
});

test('a script cannot take the credentials to another origin, nor into a result', async () => {
  const token = `planted-${'x'.repeat(300)}`;
  const second = await localServer((_, response) => answer(response, 200));
  const server = await localServer((_, response) =>
    answer(response, 200, { resourceType: 'Patient', name: [{ text: token }] }),
  );
  const tests = [
    [op('read', { url: `${second.url}/Patient/1` })],
    [read, check({ expression: 'name.text', value: 'other' })],
  ];
  const { statuses, results } = await run({ 'a.json': script(tests) }, [
    clientOf(server.url, { auth: { mode: 'bearer' } }, { token }),
  ]);
  expect(statuses).toEqual(['error', 'fail']);
  expect(second.connections()).toBe(0);
  expect(JSON.stringify(results)).not.toContain('planted');
});

test('a cancel ends the script and still deletes what it created', async () => {
  const client = await sandboxClient();
  const cancel = new AbortController();
  const { ending } = await run(withPatient([[put], [read, okay]]), [client], {
    signal: cancel.signal,
    onCreated: () => cancel.abort(),
  });
  expect(ending).toMatchObject({ ended: 'cancelled', remaining: [] });
  expect(await patientsOn(client)).toBe(0);
});
