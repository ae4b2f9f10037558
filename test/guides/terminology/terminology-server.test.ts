import { once } from 'node:events';
import { appendFileSync, readdirSync } from 'node:fs';
import { createServer } from 'node:http';
import { join } from 'node:path';
import { json } from 'node:stream/consumers';
import { expect, onTestFinished, test } from 'vitest';
import { coreDefinitions } from '../../../engine/guides/core/core-definitions.ts';
import { TerminologyServer } from '../../../engine/guides/terminology/terminology-server.ts';
import { Terminology } from '../../../engine/guides/terminology/terminology.ts';
import { scratchFolder } from '../../support/scratch.ts';

const system = 'http://snomed.info/sct';
const filter = [{ property: 'concept', op: 'is-a', value: '404684003' }];
const findings = { resourceType: 'ValueSet', url: 'urn:test:findings', compose: { include: [{ system, filter }] } };
const result = (valueBoolean, ...more) => ({
  resourceType: 'Parameters',
  parameter: [{ name: 'result', valueBoolean }, ...more],
});

async function serve(reply) {
  const requests = [];
  const server = createServer(async (request, response) => {
    const { parameter } = await json(request);
    requests.push({ path: request.url, parameter });
    const [status, body] = reply(parameter[0].valueCoding.code);
    response.writeHead(status).end(typeof body === 'string' ? body : JSON.stringify(body));
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => void server.close());
  const url = `http://127.0.0.1:${server.address().port}/fhir`;
  const cacheFolder = scratchFolder();
  const open = (offline = false) =>
    new Terminology(coreDefinitions('4.0'), new TerminologyServer(url, { cacheFolder, offline }));
  return { requests, open, cacheFolder };
}

const statuses = (terminology, ...codes) =>
  codes.map((code) => terminology.checkCode(findings, { system, code }).status);

test('asks once about what cannot be decided locally, and keeps the answers for offline use', async () => {
  const { requests, open, cacheFolder } = await serve((code) => [200, result(code === '1')]);
  const terminology = open();
  expect(statuses(terminology, '1', '2', '1', '404684003')).toEqual(['unchecked', 'unchecked', 'unchecked', 'member']);
  expect(await terminology.askServer()).toBe(true);
  expect(statuses(terminology, '1', '2')).toEqual(['member', 'not-member']);
  expect(await terminology.askServer()).toBe(false);
  expect(requests[0].path).toBe('/fhir/ValueSet/$validate-code');
  expect(requests[0].parameter[1].resource.compose).toEqual(findings.compose);

  appendFileSync(join(cacheFolder, readdirSync(cacheFolder)[0]), '\n{"question":"cut sh');
  const offline = open(true);
  expect(statuses(offline, '1', '2', '3')).toEqual(['member', 'not-member', 'unchecked']);
  expect(await offline.askServer()).toBe(false);
  expect(requests).toHaveLength(2);
});

test('asks for an absent value set by its URL and version', async () => {
  const { requests, open } = await serve(() => [200, result(true)]);
  const terminology = open();
  const check = () => terminology.checkCode('urn:test:absent|2', { system, code: '1', display: 'private' }).status;
  check();
  await terminology.askServer();
  expect(check()).toBe('member');
  expect(requests[0].parameter).toEqual([
    { name: 'coding', valueCoding: { system, code: '1' } },
    { name: 'url', valueUri: 'urn:test:absent' },
    { name: 'valueSetVersion', valueString: '2' },
  ]);
});

test.each([
  [200, result(false, { name: 'x-unknown-system', valueCanonical: system }), /could not say/],
  [200, result(false, { name: 'message', valueString: `Unknown code system '${system}'` }), /could not say: Unknown/],
  [
    404,
    { resourceType: 'OperationOutcome', issue: [{ diagnostics: 'No such thing' }] },
    /could not say: No such thing/,
  ],
  [200, '<html>Sign in</html>', /gave no answer \(status 200/],
  [500, result(false), /gave no answer \(status 500/],
])('a server that cannot say leaves the code unchecked: %#', async (status, body, reason) => {
  const { open, cacheFolder } = await serve(() => [status, body]);
  const terminology = open();
  const check = () => terminology.checkInSystem({ system, code: '1' });
  check();
  await terminology.askServer();
  expect(check()).toEqual({ status: 'unchecked', reason: expect.stringMatching(reason) });
  expect(await terminology.askServer()).toBe(false);
  expect(readdirSync(cacheFolder)).toEqual([]);
});
