import { generateKeyPairSync } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import { decodeJwt, decodeProtectedHeader } from 'jose';
import { describe, expect, test } from 'vitest';
import { generateSigningKey, readSigningKey } from '../../engine/client/auth/signing-key.ts';
import { answer, clientOf, get, localServer, post } from './local-server.ts';
import { securedServer, signInAt } from './secured-server.ts';

const clientId = 'workbench';

describe('client credentials', () => {
  const secret = { clientSecret: 'planted secret+/:-_' };
  const registered = { client_secret: secret.clientSecret };
  const auth = { mode: 'client-credentials', clientId } as const;

  test.each(['well-known', 'metadata'])(
    'the token URL is discovered from %s, and the token is never recorded',
    async (discovery) => {
      const server = await securedServer(registered, { discovery });
      const { response, exchange } = await clientOf(
        server.url,
        { auth },
        { ...secret, headers: { 'x-key': 'for-fhir' } },
      ).send(get('Patient'));
      expect(response?.body).toContain(server.lastToken());
      expect(JSON.stringify(exchange)).not.toContain(server.lastToken());
      expect(JSON.stringify(server.authHeaders)).not.toContain('for-fhir');
    },
  );

  test('a token that the server stops taking in mid-run is renewed once for all requests, writes too', async () => {
    const server = await securedServer(registered);
    const client = clientOf(server.url, { auth }, secret);
    await client.send(get('Patient'));
    await server.revoke();
    const replies = await Promise.all(Array.from({ length: 20 }, () => client.send(post('Patient'))));
    expect(replies.map(({ response }) => response?.status)).toEqual(Array(20).fill(200));
    expect(server.grants).toHaveLength(2);
  });

  test('a token that expires in mid-run is replaced before it is sent again', async () => {
    const server = await securedServer(registered, { lifetime: 3 });
    const client = clientOf(server.url, { auth }, secret);
    await client.send(get('Patient'));
    const first = server.lastToken();
    await sleep(3100);
    expect((await client.send(get('Patient'))).response?.status).toBe(200);
    expect(server.seen.filter(({ headers }) => headers.authorization?.includes(first))).toHaveLength(1);
  });

  test('a wrong secret halts the client, and is not tried for every request', async () => {
    const server = await securedServer(registered);
    const client = clientOf(server.url, { auth }, { clientSecret: 'wrong' });
    for (let count = 0; count < 5; count += 1)
      expect((await client.send(get('Patient'))).failure?.problem).toContain('invalid_client');
    expect(client.halted?.kind).toBe('token');
    expect(server.authHeaders).toHaveLength(2);
  });

  test('the secret goes in the form for a server that takes no Basic login, and never follows a redirect', async () => {
    const second = await localServer((_, response) => answer(response, 200));
    const server = await localServer(({ url, body }, response) => {
      if (url === '/moved') return answer(response, 307, '', { location: second.url });
      const accepted = new URLSearchParams(body).get('client_secret') === secret.clientSecret;
      answer(response, accepted ? 200 : 401, accepted ? { access_token: 'a-token', expires_in: '60' } : {});
    });
    const signIn = (path: string) =>
      clientOf(server.url, { auth: { ...auth, tokenUrl: server.origin + path } }, secret).signIn();
    expect(await signIn('/token')).toBeUndefined();
    expect((await signIn('/moved'))?.problem).toContain('answered 307');
    expect(second.connections()).toBe(0);
  });

  test('a server that names no token URL is told apart', async () => {
    const server = await securedServer(registered, { discovery: 'none' });
    expect((await clientOf(server.url, { auth }, secret).signIn())?.problem).toContain('names no token URL');
  });
});

describe('SMART Backend Services', () => {
  const auth = { mode: 'smart-backend', clientId } as const;
  const pem = generateKeyPairSync('ec', { namedCurve: 'P-384' })
    .privateKey.export({ type: 'sec1', format: 'pem' })
    .toString();

  test.each(['RS384', 'ES384'] as const)(
    'a generated %s key signs in once its JWKS is registered',
    async (algorithm) => {
      const { privateKey, jwks } = await generateSigningKey(algorithm);
      expect(jwks.keys[0]).toMatchObject({ alg: algorithm });
      expect(jwks.keys[0]).not.toHaveProperty('d');
      const server = await securedServer({ token_endpoint_auth_method: 'private_key_jwt', jwks });
      expect((await clientOf(server.url, { auth }, { privateKey }).send(get('Patient'))).response?.status).toBe(200);
      expect((await clientOf(server.url, { auth }, { privateKey: pem }).signIn())?.problem).toContain('invalid_client');
    },
  );

  test('the assertion has the header and claims that SMART requires', async () => {
    const server = await localServer((_, response) => answer(response, 200, { access_token: 'a-token' }));
    const tokenUrl = `${server.origin}/token`;
    await clientOf(server.url, { auth: { ...auth, tokenUrl, keyId: 'key-1' } }, { privateKey: pem }).signIn();
    const assertion = new URLSearchParams(server.seen[0]?.body).get('client_assertion')!;
    expect(decodeProtectedHeader(assertion)).toEqual({ alg: 'ES384', kid: 'key-1', typ: 'JWT' });
    const claims = decodeJwt(assertion);
    expect(claims).toMatchObject({ iss: clientId, sub: clientId, aud: tokenUrl, jti: expect.any(String) });
    expect(claims.exp! - claims.iat!).toBeLessThanOrEqual(300);
  });

  test('a key that cannot be used is refused without being quoted', async () => {
    const weak = generateKeyPairSync('ec', { namedCurve: 'P-256' }).privateKey.export({ type: 'pkcs8', format: 'pem' });
    await expect(readSigningKey(weak.toString())).rejects.toThrow('neither RS384 nor ES384');
    await expect(readSigningKey('{"d": planted')).rejects.toThrow(/^The private key cannot be read\. Give/);
  });
});

describe('SMART standalone launch', () => {
  const auth = { mode: 'smart-launch', clientId, scope: 'openid user/*.*' } as const;
  const registered = {
    application_type: 'native',
    token_endpoint_auth_method: 'none',
    grant_types: ['authorization_code', 'refresh_token'],
    response_types: ['code'],
    redirect_uris: ['http://127.0.0.1/callback'],
  };

  test('signs in once with PKCE, ignores a stray callback, and then lives on refresh tokens', async () => {
    const server = await securedServer(registered);
    const opened: URLSearchParams[] = [];
    const openBrowser = async (url: string) => {
      opened.push(new URL(url).searchParams);
      await fetch(`${opened[0]?.get('redirect_uri')}?code=stray&state=other`);
      await signInAt(url);
    };
    const client = clientOf(server.url, { auth }, {}, { openBrowser });
    for (let round = 0; round < 3; round += 1) {
      const replies = await Promise.all([client.send(get('Patient')), client.send(get('Patient'))]);
      expect(replies.map(({ response }) => response?.status)).toEqual([200, 200]);
      await server.revoke();
    }
    expect(opened.map((query) => [query.get('aud'), query.get('code_challenge_method')])).toEqual([
      [server.url, 'S256'],
    ]);
    expect(server.grants).toEqual(['authorization_code', 'refresh_token', 'refresh_token']);
  });

  test('declining, having no browser and cancelling each end the wait', async () => {
    const server = await securedServer(registered);
    const cancel = new AbortController();
    const signIn = (openBrowser?: (url: string) => Promise<void> | void) =>
      clientOf(server.url, { auth }, {}, { openBrowser }).signIn(cancel.signal);
    expect((await signIn((url) => signInAt(url, false)))?.problem).toContain('access_denied');
    expect((await signIn())?.problem).toContain('needs a browser');
    expect((await signIn(() => cancel.abort()))?.kind).toBe('cancelled');
  });
});
