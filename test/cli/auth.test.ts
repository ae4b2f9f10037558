import { once } from 'node:events';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { makeCertificates, PASSPHRASE } from '../client/certificates.ts';
import { answer, localServer, STATEMENT } from '../client/local-server.ts';
import { securedServer, signInAt } from '../client/secured-server.ts';
import { commandLine } from '../support/command-line.ts';
import { scratchFolder } from '../support/scratch.ts';

const SECRET = 'planted secret+/:';

const statusOf = ({ steps }, id) => steps.find((step) => step.id === id).status;

test('Basic takes its password from a file as Windows saves it, and a saved endpoint asks for it', async () => {
  const cli = commandLine();
  const server = await localServer((_request, response) => answer(response, 200, STATEMENT));
  writeFileSync(join(cli.cwd, 'password'), Buffer.from(`\uFEFF${SECRET}\r\n`, 'utf16le'));
  await cli.run('endpoints', 'add', 'Ward 7/ø', '--url', server.url, '--user', 'tester');
  expect((await cli.run('endpoints', 'test', 'Ward 7/ø')).stderr).toContain('--password-env NAME');
  expect((await cli.run('endpoints', 'test', 'Ward 7/ø', '--password-file', 'password')).code).toBe(0);
  expect(server.seen.at(-1).headers.authorization).toBe(`Basic ${btoa(`tester:${SECRET}`)}`);
});

test('client credentials are told from the flags, and a wrong secret fails the token step', async () => {
  const cli = commandLine({ SECRET, WRONG: 'wrong' });
  const { url, grants } = await securedServer({ client_secret: SECRET });
  const withSecret = (name) =>
    cli.json('endpoints', 'test', '--url', url, '--client-id', 'workbench', '--client-secret-env', name);
  expect(statusOf(await withSecret('SECRET'), 'token')).toBe('ok');
  expect(statusOf(await withSecret('WRONG'), 'token')).toBe('failed');
  expect(grants).toEqual(['client_credentials']);
});

test('a key from keygen signs in to SMART Backend Services', async () => {
  const cli = commandLine();
  const { stdout } = await cli.run('keygen', '--algorithm', 'ES384', '--out', 'key.jwk');
  const { url, grants } = await securedServer({
    token_endpoint_auth_method: 'private_key_jwt',
    jwks: JSON.parse(stdout),
  });
  await cli.run('endpoints', 'add', 'backend', '--url', url, '--auth', 'smart-backend', '--client-id', 'workbench');
  expect((await cli.json('endpoints', 'test', 'backend', '--private-key-file', 'key.jwk')).ok).toBe(true);
  expect(grants).toEqual(['client_credentials']);
});

test('a SMART launch prints its sign-in link where no browser can be started', async () => {
  const cli = commandLine({ PATH: scratchFolder() });
  const { url, grants } = await securedServer({
    application_type: 'native',
    token_endpoint_auth_method: 'none',
    grant_types: ['authorization_code', 'refresh_token'],
    response_types: ['code'],
    redirect_uris: ['http://127.0.0.1/callback'],
  });
  const flags = ['--auth', 'smart-launch', '--client-id', 'workbench', '--scope', 'openid user/*.*'];
  const { child, ended } = cli.start('endpoints', 'test', '--url', url, ...flags);
  const [line] = await once(child.stderr, 'data');
  await signInAt(/^Sign in at: (\S+)/.exec(line)[1]);
  expect((await ended).code).toBe(0);
  expect(grants).toEqual(['authorization_code']);
});

test('mutual TLS works with a private CA and an encrypted key', async () => {
  const cli = commandLine({ PASSPHRASE });
  const { ca, server, client } = makeCertificates();
  for (const [name, text] of Object.entries({ ca, ...client })) writeFileSync(join(cli.cwd, name), text);
  const tls = { ...server, ca, requestCert: true };
  const { url } = await localServer((_request, response) => answer(response, 200, STATEMENT), tls);
  await cli.run('endpoints', 'add', 'mutual', '--url', url, '--ca', 'ca', '--client-cert', 'cert');
  const key = ['--client-key-file', 'key', '--client-key-passphrase-env', 'PASSPHRASE'];
  expect((await cli.json('endpoints', 'test', 'mutual', ...key)).ok).toBe(true);
  expect(statusOf(await cli.json('endpoints', 'test', '--url', url, '--ca', 'ca'), 'tls')).toBe('failed');
});
