import { expect, test } from 'vitest';
import { EndpointUrls, parseBaseUrl } from '../../engine/client/base-url.ts';
import { answer, clientOf, get, localServer, post } from './local-server.ts';

const bearer = { auth: { mode: 'bearer' } } as const;
const secrets = { token: 'planted-token', headers: { 'X-Key': 'planted-key' } };

test('neither a redirect nor a next link takes a request to a second origin', async () => {
  const second = await localServer((_, response) => answer(response, 200));
  const server = await localServer((_, response) => answer(response, 307, '', { location: `${second.url}/Patient` }));
  const client = clientOf(server.url, bearer, secrets);
  const links = [
    `${second.url}/Patient?page=2`,
    second.url.replace('http:', ''),
    `${server.origin}@${second.url.slice(7)}`,
  ];
  for (const request of [get('Patient'), post('Patient'), ...links.map(get)]) {
    expect((await client.send(request)).failure).toMatchObject({
      kind: 'other-origin',
      remedy: expect.stringContaining('rebasing'),
    });
  }
  expect(second.connections()).toBe(0);
});

test('with rebasing, links that name another host come back to the endpoint', async () => {
  const second = await localServer((_, response) => answer(response, 200));
  const server = await localServer((_, response, count) =>
    answer(response, count === 1 ? 302 : 200, '', { location: `${second.origin}/internal/Patient/2` }),
  );
  const client = clientOf(server.url, { ...bearer, rebaseLinks: true }, secrets);
  await client.send(get(`${second.origin}/internal?_getpages=a`));
  expect(server.seen.map(({ url }) => url)).toEqual(['/fhir?_getpages=a', '/fhir/Patient/2']);
  expect(server.seen[1]?.headers).toMatchObject({ authorization: 'Bearer planted-token', 'x-key': 'planted-key' });
  expect(second.connections()).toBe(0);
});

test('redirects within the origin are followed, except where a write would become a read, and loops end', async () => {
  const server = await localServer(({ url }, response) => {
    const status = Number(url.slice(-3)) || 200;
    answer(response, status, '', { location: url.includes('loop') ? url : 'moved' });
  });
  const client = clientOf(server.url);
  expect((await client.send(get('302'))).response?.url).toBe(`${server.url}/moved`);
  expect((await client.send(post('308', 'kept'))).response?.status).toBe(200);
  expect(server.seen.at(-1)).toMatchObject({ method: 'POST', body: 'kept' });
  expect((await client.send(post('302'))).response?.status).toBe(302);
  expect((await client.send(get('loop302'))).failure?.kind).toBe('redirect');
});

test('a Host header cannot aim the credentials at another virtual host', async () => {
  const server = await localServer((_, response) => answer(response, 200));
  await clientOf(server.url, bearer, secrets).send({ ...get('Patient'), headers: { Host: 'other.test' } });
  expect(server.seen[0]?.headers.host).toBe(new URL(server.url).host);
});

test.each([
  ['', '/api/R4'],
  ['?_type=Patient', '/api/R4?_type=Patient'],
  ['/Patient/1', '/api/R4/Patient/1'],
  ['/api/R4/Patient/1', '/api/R4/Patient/1'],
  ['Patient?identifier=http://a|b c&x=5%', '/api/R4/Patient?identifier=http://a%7Cb%20c&x=5%25'],
  ['http://inner.test:8080/api/R4/page/7', '/api/R4/page/7'],
  ['http://inner.test/Fhir/R4/Patient/1/_history/2', '/api/R4/Patient/1/_history/2'],
  ['http://inner.test/base/_history?page=2', '/api/R4/_history?page=2'],
])('the link "%s" resolves to %s', (link, path) => {
  expect(new EndpointUrls('https://fhir.test/api/R4', true).resolve(link).href).toBe(`https://fhir.test${path}`);
});

test('a base URL is tidied, and refused without showing its credentials', () => {
  expect(parseBaseUrl(' https://me:p%40ss@fhir.test/r4/metadata/ ')).toEqual({
    url: 'https://fhir.test/r4',
    login: { username: 'me', password: 'p@ss' },
  });
  expect(() => parseBaseUrl('htp://me:planted@fhir.test')).toThrow('"htp://fhir.test" is not an http');
  expect(() => parseBaseUrl('localhost:8080/fhir')).toThrow('is not an http');
  expect(() => parseBaseUrl('https://fhir.test/r4?key=planted')).toThrow(/r4 is followed by a query\. Leave/);
});
