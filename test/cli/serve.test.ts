import { once } from 'node:events';
import { request } from 'node:http';
import { expect, test } from 'vitest';
import { commandLine } from '../support/command-line.ts';

async function served() {
  const url = new URL(await commandLine().start('serve', '--port', 0).firstLine);
  const authorization = `Bearer ${url.hash.replace('#token=', '')}`;
  async function ask(path, headers = {}, body = '{}') {
    const [response] = await once(request(url.origin, { method: 'POST', path, headers }).end(body), 'response');
    return { status: response.statusCode, headers: response.headers, text: (await response.toArray()).join('') };
  }
  return { url, authorization, ask };
}

test('the API answers only its own token, host and origin', async () => {
  const [{ url, authorization, ask }, other] = await Promise.all([served(), served()]);
  const statusWith = async (headers) => (await ask('/api/runs.list', headers)).status;
  expect(url.hostname).toBe('127.0.0.1');
  expect(await statusWith({ authorization, origin: url.origin })).toBe(200);
  expect(await statusWith({})).toBe(401);
  expect(await statusWith({ authorization: other.authorization })).toBe(401);
  expect(await statusWith({ authorization, origin: 'https://site.example' })).toBe(403);
  expect(await statusWith({ authorization, host: `site.example:${url.port}` })).toBe(403);
  expect((await ask('/api/events')).status).toBe(401);
});

test('only the window is served, and a bad call gets a reason', async () => {
  const { authorization, ask } = await served();
  expect((await ask('/')).headers['content-security-policy']).toContain("script-src 'self';");
  expect((await ask('/../cli.js')).status).toBe(404);
  expect((await ask('/api/constructor', { authorization })).text).toContain('no method');
  expect((await ask('/api/runs.get', { authorization }, '{"runId":"x"}')).text).toContain('runId');
  expect((await ask('/api/runs.get', { authorization }, '{')).text).toContain('not JSON');
});
