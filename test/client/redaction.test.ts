import { execFile } from 'node:child_process';
import { promisify } from 'node:util';
import { expect, test } from 'vitest';
import { curlCommand } from '../../engine/client/curl-command.ts';
import { answer, clientOf, get, type Handler, localServer, post } from './local-server.ts';

const SECRET = 'PLANTED+a/b&c"<d>=';

const echo: Handler = ({ headers }, response) => {
  const basic = /^Basic (.*)/.exec(headers.authorization ?? '')?.[1];
  const body = {
    headers,
    decoded: basic && atob(basic),
    inUrl: encodeURIComponent(SECRET),
    session: 'PLANTED-cookie-value',
    refresh_token: 'a"PLANTED',
  };
  const markup = SECRET.replace('&', '&amp;').replace('<', '&lt;').replace('>', '&gt;').replace('"', '&quot;');
  answer(response, 400, JSON.stringify(body) + markup, {
    'set-cookie': ['a=1', 'sid=PLANTED-cookie-value; Path=/'],
    'x-echo': SECRET,
  });
};

test.each([
  ['bearer', { mode: 'bearer' }, { token: SECRET }, '', { authorization: `Bearer ${SECRET}` }],
  [
    'Basic',
    { mode: 'basic', username: 'me' },
    { password: SECRET },
    '',
    { authorization: `Basic ${btoa(`me:${SECRET}`)}` },
  ],
  ['custom header', { mode: 'none' }, { headers: { 'X-Tenant': SECRET } }, '', { 'x-tenant': SECRET }],
  [
    'URL login',
    { mode: 'none' },
    {},
    `me:${encodeURIComponent(SECRET)}@`,
    { authorization: `Basic ${btoa(`me:${SECRET}`)}` },
  ],
] as const)(
  'a %s secret is sent, and survives nowhere though the server echoes it',
  async (_, auth, secrets, login, sent) => {
    const server = await localServer(echo);
    const client = clientOf(server.url.replace('//', `//${login}`), { auth }, secrets);
    const { exchange, response } = await client.send(get('Patient?access_token=PLANTED-in-query'));
    expect(server.seen[0]?.headers).toMatchObject(sent);
    const stored = JSON.stringify([
      exchange,
      curlCommand(exchange),
      client.redact(response!.body),
      client.baseUrl,
      client.settings,
    ]);
    expect(stored).not.toContain('PLANTED');
    expect(stored).not.toContain(btoa(`me:${SECRET}`).slice(0, 12));
  },
);

test("a script's own Authorization replaces the endpoint's, is masked, and may expect a 401", async () => {
  const server = await localServer(({ headers }, response) => answer(response, 401, headers));
  const client = clientOf(server.url, { auth: { mode: 'bearer' } }, { token: 'endpoint-token' });
  const own = await client.send({ ...get('Patient'), headers: { Authorization: 'Bearer PLANTED-own' } });
  expect(own.response?.body).toContain('Bearer PLANTED-own');
  expect(JSON.stringify(own.exchange)).not.toContain('PLANTED');
  expect((await client.send({ ...get('Patient'), anonymous: true })).response?.body).not.toContain('Bearer');
  expect((await client.send(get('Patient'))).failure?.problem).toContain("refused the endpoint's credentials");
});

test('an unusable secret is refused without being quoted', () => {
  expect(() => clientOf('http://127.0.0.1', { auth: { mode: 'bearer' } }, { token: 'PLANTED\nsecond' })).toThrow(
    /^(?!.*PLANTED).*line break/s,
  );
  expect(() => clientOf('http://127.0.0.1', { auth: { mode: 'bearer' } })).toThrow('bearer token is missing');
});

test('an endpoint that keeps no bodies records none', async () => {
  const server = await localServer(({ body }, response) => answer(response, 201, body));
  const { exchange, response } = await clientOf(server.url, { keepBodies: false }).send(post('Patient', '"private"'));
  expect(response?.body).toBe('"private"');
  expect(JSON.stringify(exchange)).not.toContain('private');
});

test
  .skipIf(process.platform === 'win32')
  .each([`@it's "$(echo x)" \`y\` !z\n\\ é`, "bell\u0007\r\u001b[0m it's \\n é"])(
  'a copied curl command reaches the shell as plain text: %j',
  async (body) => {
    const request = {
      method: 'POST',
      url: "http://127.0.0.1/Patient?a[0]='$HOME'",
      headers: { 'x-note': "it's $(x)" },
      body,
    };
    const script = `curl() { printf '%s\\0' "$@"; }\n${curlCommand({ request })}`;
    const { stdout } = await promisify(execFile)('bash', ['-c', script]);
    expect(stdout.split('\0').slice(3, -1)).toEqual([
      '--request',
      'POST',
      '--url',
      request.url,
      '--header',
      "x-note: it's $(x)",
      '--data-raw',
      body,
    ]);
  },
);
