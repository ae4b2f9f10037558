import { once } from 'node:events';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import Provider from 'oidc-provider';
import { onTestFinished, vi } from 'vitest';
import { answer, localServer, STATEMENT } from './local-server.ts';

/** A FHIR server that takes only live tokens from an independent authorisation server, on another origin. */
export async function securedServer(client: object, { lifetime = 600, discovery = 'well-known' } = {}) {
  // The provider warns of each development default that it is left with.
  const silenced = [vi.spyOn(console, 'warn'), vi.spyOn(console, 'info')].map((spy) => spy.mockReturnValue());
  const listener = createServer();
  await once(listener.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => {
    for (const spy of silenced) spy.mockRestore();
    listener.close();
    listener.closeAllConnections();
  });
  const issuer = `http://127.0.0.1:${(listener.address() as AddressInfo).port}`;
  const provider = new Provider(issuer, {
    clients: [
      { client_id: 'workbench', grant_types: ['client_credentials'], response_types: [], redirect_uris: [], ...client },
    ],
    scopes: ['openid', 'offline_access', 'system/*.*', 'user/*.*'],
    features: { clientCredentials: { enabled: true } },
    enabledJWA: { clientAuthSigningAlgValues: ['RS384', 'ES384'] },
    ttl: { AccessToken: lifetime, ClientCredentials: lifetime },
    issueRefreshToken: () => true,
    clockTolerance: 0,
  });
  const grants: string[] = [];
  const authHeaders: object[] = [];
  provider.on('grant.success', (context: any) => grants.push(context.oidc.params.grant_type));
  listener.on('request', ({ headers }) => authHeaders.push(headers)).on('request', provider.callback());

  const find = async (token: string) =>
    (await provider.ClientCredentials.find(token)) ?? (await provider.AccessToken.find(token));
  const uris = [{ url: 'token', valueUri: `${issuer}/token` }];
  const security = {
    extension: [{ url: 'http://fhir-registry.smarthealthit.org/StructureDefinition/oauth-uris', extension: uris }],
  };
  const fhir = await localServer(async ({ url, headers }, response) => {
    if (url.endsWith('smart-configuration')) {
      const found = { issuer, token_endpoint: `${issuer}/token`, authorization_endpoint: `${issuer}/auth` };
      return answer(response, discovery === 'well-known' ? 200 : 404, found);
    }
    if (url.includes('metadata')) {
      return answer(response, 200, {
        ...STATEMENT,
        rest: [{ ...STATEMENT.rest[0], ...(discovery === 'metadata' && { security }) }],
      });
    }
    const token = headers.authorization?.slice('Bearer '.length) ?? '';
    answer(response, (await find(token)) ? 200 : 401, { token });
  });
  const lastToken = () => fhir.seen.at(-1)!.headers.authorization!.slice('Bearer '.length);
  return { ...fhir, issuer, grants, authHeaders, lastToken, revoke: async () => (await find(lastToken()))?.destroy() };
}

/** Does what a person does in the browser: signs in and approves, or declines. */
export async function signInAt(start: string, approve = true) {
  const cookies = new Map<string, string>();
  let url = start;
  let body: URLSearchParams | undefined;
  for (;;) {
    const response = await fetch(url, {
      method: body ? 'POST' : 'GET',
      body,
      redirect: 'manual',
      headers: { cookie: [...cookies.values()].join('; ') },
    });
    for (const cookie of response.headers.getSetCookie()) cookies.set(cookie.split('=')[0]!, cookie.split(';')[0]!);
    const location = response.headers.get('location');
    const prompt = /name="prompt" value="(\w+)"/.exec(await response.text())?.[1];
    body = prompt && approve ? new URLSearchParams({ prompt, login: 'tester', password: 'any' }) : undefined;
    if (location) url = new URL(location, url).href;
    else if (!prompt) return;
    else if (!approve) url += '/abort';
  }
}
