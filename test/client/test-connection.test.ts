import { expect, test } from 'vitest';
import type { FhirClient } from '../../engine/client/fhir-client.ts';
import { explainNetworkError } from '../../engine/client/request-error.ts';
import { testConnection } from '../../engine/client/test-connection.ts';
import { coreDefinitions } from '../../engine/guides/core/core-definitions.ts';
import { answer, clientOf, localServer, STATEMENT } from './local-server.ts';
import { securedServer } from './secured-server.ts';

const check = (client: FhirClient) =>
  testConnection(client, { modelOf: (version) => coreDefinitions(version).model, expectedVersion: '4.0' });
const statuses = async (client: FhirClient) => (await check(client)).steps.map(({ status }) => status).join(' ');
const html = { 'content-type': 'text/html' };

test('a server that speaks only XML passes', async () => {
  const xml =
    '<CapabilityStatement xmlns="http://hl7.org/fhir"><fhirVersion value="4.0.1"/><format value="xml"/></CapabilityStatement>';
  const server = await localServer(({ headers }, response) =>
    answer(response, headers.accept?.includes('json') ? 406 : 200, xml),
  );
  const report = await check(clientOf(server.url));
  expect(report).toMatchObject({ fhirVersion: '4.0', capabilityStatement: { format: ['xml'] } });
  expect(report.failure).toBeUndefined();
});

test.each([
  [404, '<html>Not here</html>', html, 'metadata', /answered 404 with a web page.*Check the base URL/],
  [200, '<!DOCTYPE html><form><input type="password">', html, 'metadata', /login page.*auth mode/],
  [200, '<html>Welcome</html>', html, 'metadata', /a web page instead/],
  [200, { hello: 1 }, {}, 'metadata', /not FHIR/],
  [200, '{"resourceType":"Capab', {}, 'metadata', /not FHIR/],
  [
    500,
    { resourceType: 'OperationOutcome', issue: [{ diagnostics: 'no database' }] },
    {},
    'metadata',
    /500 \(no database\)/,
  ],
  [401, {}, {}, 'token', /asks for credentials/],
  [
    200,
    { ...STATEMENT, fhirVersion: '5.0.0' },
    {},
    'fhir-version',
    /speaks FHIR 5.0.0 \(R5\), but the tests are for FHIR 4.0/,
  ],
  [200, { resourceType: 'Conformance', fhirVersion: '1.0.2' }, {}, 'fhir-version', /speaks FHIR 1.0.2/],
])('%i with %j is explained', async (status, body, headers, step, message) => {
  const server = await localServer((_, response) => answer(response, status, body, headers));
  const { failure } = await check(clientOf(server.url));
  expect(failure?.step).toBe(step);
  expect(`${failure?.problem} ${failure?.remedy}`).toMatch(message);
});

test('a redirect to a sign-in on another origin is named, and not followed', async () => {
  const portal = await localServer((_, response) => answer(response, 200));
  const server = await localServer((_, response) =>
    answer(response, 302, '', { location: `${portal.origin}/sso?state=1` }),
  );
  expect((await check(clientOf(server.url))).failure?.remedy).toContain('login page');
  expect(portal.connections()).toBe(0);
});

test('the steps show how far the connection got', async () => {
  const server = await securedServer({ client_secret: 'right' });
  const oauth = (clientSecret: string) =>
    clientOf(server.url, { auth: { mode: 'client-credentials', clientId: 'workbench' } }, { clientSecret });
  expect(await statuses(oauth('right'))).toBe('passed passed skipped passed passed passed');
  expect(await statuses(oauth('wrong'))).toBe('passed passed skipped failed skipped skipped');
  expect(await statuses(clientOf(server.url, { auth: { mode: 'bearer' } }, { token: 'stale' }))).toBe(
    'passed passed skipped failed passed skipped',
  );
  expect(await statuses(clientOf(server.url.replace('http', 'https')))).toBe(
    'passed passed failed skipped skipped skipped',
  );
  server.stop();
  expect(await statuses(oauth('right'))).toBe('passed failed skipped skipped skipped skipped');
});

test('a name that does not resolve is told from a port that is closed', () => {
  const lookup = Object.assign(new Error('getaddrinfo ENOTFOUND fhir.test'), { code: 'ENOTFOUND' });
  expect(explainNetworkError(lookup, new URL('https://fhir.test'), undefined)).toMatchObject({
    kind: 'name',
    problem: 'The host name fhir.test was not found.',
  });
});
