import { expect, test } from 'vitest';
import { GeneratedValues } from '../../../engine/runner/testscript/generated-values.ts';
import { answer, clientOf, localServer } from '../../client/local-server.ts';
import { check, fixture, op, script } from '../../suites/testscript/script-files.ts';
import { run } from './harness.ts';

const files = {
  'p.json': { resourceType: 'Patient', id: 'static', name: [{ text: '${odd}' }] },
  'patch.json': [{ op: 'add', path: '/active', value: true }],
  'batch.json': { resourceType: 'Bundle', type: 'batch' },
};

/** What the server sees of an operation that follows the create of Patient/7. */
async function sentFor(operation: object, ...asserts: object[]) {
  const server = await localServer(({ method, url }, response, count) => {
    if (count === 1) return answer(response, 201, '', { location: '/fhir/Patient/7/_history/3' });
    if (method === 'GET' && url.endsWith('static')) return answer(response, 404);
    answer(response, 200, { resourceType: 'Bundle', type: 'searchset', total: 0 });
  });
  const declarations = {
    fixture: ['p', 'patch', 'batch'].map((id) => fixture(id, { autocreate: id === 'p' })),
    variable: [
      { name: 'odd', defaultValue: 'a&b "<c>"' },
      { name: 'query', defaultValue: 'a=1&b=2' },
    ],
  };
  const { results } = await run({ ...files, 'a.json': script([[operation, ...asserts]], declarations) }, [
    clientOf(server.url),
  ]);
  return results[0]!.exchanges.at(-1)!.request;
}

test.each([
  [op('read', { targetId: 'p' }), 'GET /Patient/7'],
  [op('vread', { targetId: 'p' }), 'GET /Patient/7/_history/3'],
  [op('history', { targetId: 'p' }), 'GET /Patient/7/_history'],
  [op('history', { resource: 'Patient', params: '?_count=1' }), 'GET /Patient/_history?_count=1'],
  [op('history-system'), 'GET /_history'],
  [
    op('search', { resource: 'Patient', params: '?name=${odd}&x=1+1#' }),
    'GET /Patient?name=a%26b%20%22%3Cc%3E%22&x=1%2B1%23',
  ],
  [op('search', { resource: 'Patient', params: '?${query}' }), 'GET /Patient?a=1&b=2'],
  [op('search', { resource: 'Patient', params: '?x=1+1', encodeRequestUrl: false }), 'GET /Patient?x=1+1'],
  [op('search', { resource: 'Patient', params: '?a=1', method: 'post' }), 'POST /Patient/_search'],
  [op('capabilities'), 'GET /metadata'],
  [op('update', { sourceId: 'p' }), 'PUT /Patient/7'],
  [op('updateCreate', { resource: 'Patient', params: '/static', sourceId: 'p' }), 'PUT /Patient/static'],
  [op('patch', { targetId: 'p', sourceId: 'patch' }), 'PATCH /Patient/7'],
  [op('delete', { targetId: 'p' }), 'DELETE /Patient/7'],
  [op('deleteCondMultiple', { resource: 'Patient', params: '?name=x' }), 'DELETE /Patient?name=x'],
  [op('batch', { resource: 'Bundle', sourceId: 'batch' }), 'POST '],
  [op('validate', { sourceId: 'p' }), 'POST /Patient/$validate'],
  [op('everything', { targetId: 'p' }), 'GET /Patient/7/$everything'],
  [op('purge', { resource: 'Patient', params: '7/$purge' }), 'POST /Patient/7/$purge'],
  [{ operation: { resource: 'Patient', params: '/7', method: 'head' } }, 'HEAD /Patient/7'],
])('%j is sent as %s', async (operation, line) => {
  const { method, url } = await sentFor(operation);
  expect(`${method} ${url.replace(/^.*?\/fhir/, '')}`).toBe(line);
});

test('a fixture is converted to the format asked for, with its values escaped and the id of its target', async () => {
  const { body, headers } = await sentFor(op('update', { targetId: 'p', sourceId: 'p', contentType: 'xml' }));
  expect(headers).toMatchObject({ 'content-type': 'application/fhir+xml', accept: 'application/fhir+xml' });
  expect(body).toMatch(/<id value="7"\/><name><text value="a&amp;b &quot;&lt;c(>|&gt;)&quot;"\/>/);
});

test('an update that expects a refusal keeps its mismatched id', async () => {
  expect((await sentFor(op('update', { targetId: 'p', sourceId: 'p' }), check({ response: 'bad' }))).body).toContain(
    '"static"',
  );
});

test('a JSON Patch and a search by POST get their own media types', async () => {
  expect((await sentFor(op('patch', { targetId: 'p', sourceId: 'patch' }))).headers['content-type']).toBe(
    'application/json-patch+json',
  );
  expect(await sentFor(op('search', { resource: 'Patient', params: '?a=1', method: 'post' }))).toMatchObject({
    body: 'a=1',
    headers: { 'content-type': 'application/x-www-form-urlencoded' },
  });
});

test.each([
  ['C7', /^[A-Z]{7}$/],
  ['D9', /^[1-9]\d{8}$/],
  ['CD16', /^[A-Z][A-Z\d]{15}$/],
  ['UUID', /^[\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12}$/],
  ['UUID-ST-NODASH', /^urn:uuid:[\da-f]{32}$/],
  ['CURRENTDATE', /^\d{4}-\d\d-\d\d$/],
  ['CURRENTDATETIME,H,-1', /^\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d[+-]\d\d:\d\d$/],
  ['DATE, T, D, -31', /^2023-12-31$/],
  ['DATE, T, M, 1', /^2024-02-29$/],
  ['DATE, T, M, 1, Y, -1', /^2023-02-28$/],
  ['DATETIME, T, m, +45', /^2024-02-01T00:15:00\+02:00$/],
])('the placeholder %s gives %s', (placeholder, value) => {
  expect(new GeneratedValues('token').valueOf(placeholder, () => '2024-01-31T23:30:00+02:00')).toMatch(value);
});

test('a UUID in a fixture or a default stays the same, and one in a header does not', async () => {
  const server = await localServer((_, response) => answer(response, 200));
  const requestHeader = Object.entries({ a: '${UUID}', b: '${kept}', c: '${inFixture}', d: '${C9}' }).map(
    ([field, value]) => ({ field, value }),
  );
  const search = op('search', { resource: 'Patient', requestHeader });
  const variable = [
    { name: 'kept', defaultValue: '${UUID}' },
    { name: 'inFixture', expression: 'id', sourceId: 'p' },
  ];
  await run(
    {
      'p.json': { resourceType: 'Patient', id: '${UUID}' },
      'a.json': script([[search, search]], { variable, fixture: [fixture('p')] }),
    },
    [clientOf(server.url)],
  );
  const [first, second] = server.seen.map(({ headers }) => headers);
  expect(['a', 'b', 'c', 'd'].map((name) => first![name] === second![name])).toEqual([false, true, true, true]);
});
