import { describe, expect, it } from 'vitest';
import { WorkbenchError } from '../../engine/base/workbench-error.ts';
import { preflight } from '../../engine/runner/preflight.ts';
import { selectTests } from '../../engine/runner/select-tests.ts';
import { countOf, listenOnLoopback, relayTo } from '../support/relay.ts';
import { bending, clientOf, run, sandbox, suiteOf, testOf } from './harness.ts';

const many = (count, step) => suiteOf(Array.from({ length: count }, (_, index) => testOf(`test-${index}`, [step])));
const CREATE = { do: 'create', fixture: 'patient' };

describe('preflight', () => {
  const page = (status, type, body) =>
    listenOnLoopback((_, response) => response.writeHead(status, { 'content-type': type }).end(body));

  it.each([
    [
      'a login page',
      () => page(200, 'text/html', '<html><form><input type="password"></form></html>'),
      /login|web page/i,
    ],
    ['a wrong URL', () => page(404, 'text/plain', 'Not found'), /404/],
    ['refused credentials', () => page(401, 'text/plain', 'No'), /401|credentials/],
    [
      'a dead server',
      () => page(200, '', '').then((server) => (server.close(), server)),
      /Nothing accepts connections/,
    ],
    [
      'another FHIR version',
      () => page(200, 'application/fhir+json', '{"resourceType":"CapabilityStatement","fhirVersion":"5.0.0"}'),
      /R5.*R4/,
    ],
  ])('gives one clear error for %s', async (_, start, message) => {
    const error = await preflight(clientOf((await start()).url), '4.0').catch((thrown) => thrown);
    expect(error).toBeInstanceOf(WorkbenchError);
    expect(error.message).toMatch(message);
  });
});

describe('a run', () => {
  it('keeps every connection busy, and opens no more', async () => {
    const waiting = [];
    let most = 0;
    // Answers only when all four have asked, so a run that left one idle would never end.
    const { url } = await relayTo(await sandbox(), (request, response) => {
      if (!request.url.includes('/Patient/')) return false;
      most = Math.max(most, waiting.push(response));
      if (waiting.length === 4) setTimeout(() => waiting.splice(0).forEach((each) => each.end()), 10);
      return true;
    });
    const { results } = await run(url, many(40, { do: 'request', method: 'GET', url: 'Patient/x' }), {
      settings: { concurrency: 4 },
    });
    expect([results.length, most]).toEqual([40, 4]);
  });

  it('stops at a cancel, reports nothing that was cut short, and deletes all that it made', async () => {
    const url = await sandbox();
    const cancel = new AbortController();
    const { ended, results, created, deleted } = await run(url, many(500, CREATE), {
      signal: cancel.signal,
      onResult: () => cancel.abort(),
    });
    expect([ended, results.length]).toEqual(['cancelled', 1]);
    expect(created.length).toBeLessThan(30);
    expect([deleted.length, await countOf(url, 'Patient')]).toEqual([created.length, 0]);
  });

  it('does not wait at a cancel for a server that hangs', async () => {
    const cancel = new AbortController();
    const relay = await bending(await sandbox(), (_, path) => path === 'Patient/x' && (cancel.abort(), 'hang'));
    const suite = many(50, { do: 'request', method: 'GET', url: 'Patient/x' });
    const ending = await run(relay.url, suite, { signal: cancel.signal, settings: { timeoutMs: 600_000 } });
    expect(ending).toMatchObject({ ended: 'cancelled', results: [] });
  });

  it('ends early with errors when the server dies, and says what remains', async () => {
    const relay = await bending(await sandbox());
    const { ended, reason, results, created, remaining } = await run(relay.url, many(1000, CREATE), {
      onResult: relay.close,
    });
    expect([ended, reason]).toEqual(['server-down', expect.stringContaining('stopped answering')]);
    expect(results.length).toBeLessThan(100);
    expect(new Set(results.map(({ status }) => status))).toEqual(new Set(['pass', 'error']));
    expect(remaining.filter(({ id }) => id !== '')).toHaveLength(created.length);
  });

  it('cleans up even when a result cannot be stored', async () => {
    const url = await sandbox();
    const onResult = () => {
      throw new Error('The disk is full');
    };
    await expect(run(url, many(100, CREATE), { onResult })).rejects.toThrow('The disk is full');
    expect(await countOf(url, 'Patient')).toBe(0);
  });
});

describe('selectTests', () => {
  const tests = [
    testOf('rule/a/value[x]', [CREATE], { kind: 'rule', profile: 'https://fhir-workbench.example/a' }),
    testOf('rule/b/min', [CREATE], { kind: 'rule', profile: 'https://fhir-workbench.example/b', level: 'SHOULD' }),
    testOf('rest/Patient/read', [CREATE]),
    testOf('rest/Patient/off', [CREATE]),
  ];
  const ids = (selection) =>
    selectTests(suiteOf(tests, [], { switchedOff: ['rest/Patient/off'] }), selection).map(({ id }) => id);

  it.each([
    [{ profiles: ['a'] }, ['rule/a/value[x]']],
    [{ kinds: ['rest'] }, ['rest/Patient/read']],
    [{ kinds: ['rule'], levels: ['SHOULD'] }, ['rule/b/min']],
    [{ ids: ['*/value[x]', 'rest/*'] }, ['rule/a/value[x]', 'rest/Patient/read']],
  ])('selects by %j', (selection, expected) => {
    expect(ids(selection)).toEqual(expected);
  });

  it.each([1, 2, 5])('puts each test in exactly one of %i shards', (count) => {
    expect(Array.from({ length: count }, (_, at) => ids({ shard: { index: at + 1, count } })).flat()).toEqual(ids({}));
  });

  it('refuses a selection of nothing, and a shard that does not exist', () => {
    expect(() => ids({ ids: ['rest/Patient/off'] })).toThrow(/No test/);
    expect(() => ids({ shard: { index: 3, count: 2 } })).toThrow(/no shard 3\/2/);
  });
});
