import { expect, test } from 'vitest';
import { PARAMS } from '../../engine/workbench/api/params.ts';
import { formOf, paramsOf } from '../../renderer/screens/endpoints/endpoint-form.ts';

const oauth = { clientId: 'workbench', tokenUrl: 'https://auth.example/token', scope: 'system/*.rs' };

test.each([
  { mode: 'none' },
  { mode: 'basic', username: 'tester' },
  { mode: 'bearer' },
  { mode: 'client-credentials', ...oauth },
  { mode: 'smart-backend', ...oauth, keyId: 'key-1' },
  { mode: 'smart-launch', ...oauth, authorizeUrl: 'https://auth.example/authorize', redirectPort: 8400 },
])('saving an untouched $mode endpoint changes nothing, and sends no secret', (auth) => {
  const settings = {
    url: 'https://server.example/fhir',
    auth,
    allowWrites: true,
    caCertificate: 'authority',
    clientCertificate: 'client',
    rebaseLinks: true,
    keepBodies: false,
    concurrency: 3,
    requestsPerSecond: 0.5,
    timeoutMs: 2007,
  };
  const form = formOf({ id: 4, name: 'Staging', settings, secretsHeld: ['token'], headerNames: ['x-key'] });
  expect(PARAMS['endpoints.save'].parse(paramsOf(form, 4))).toEqual({ id: 4, name: 'Staging', settings, secrets: {} });
});

test('a new endpoint does not allow writes, and is named after its address', () => {
  const { name, settings } = paramsOf(
    { ...formOf(undefined), url: ' https://me:secret@server.example/fhir ' },
    undefined,
  );
  expect([name, settings.allowWrites]).toEqual(['server.example/fhir', false]);
});
