import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { commandLine } from '../support/command-line.ts';
import { listenOnLoopback, sandboxOf } from '../support/relay.ts';

async function expectOneMessage(running, message) {
  const { code, stdout, stderr } = await running;
  expect(stderr).toMatch(message);
  expect({ code, stdout, lines: stderr.trimEnd().split('\n').length }).toEqual({ code: 2, stdout: '', lines: 1 });
}

test('a server that cannot be tested gets one message, and no run is stored', async () => {
  const cli = commandLine();
  const against = (url) => cli.run('run', 'lmdi', '--url', url);
  const r5 = await sandboxOf('unicas');
  const down = await listenOnLoopback(() => undefined);
  const login = await listenOnLoopback((_request, response) =>
    response.writeHead(200, { 'content-type': 'text/html' }).end('<html><form><input type="password"></form></html>'),
  );
  down.close();
  await expectOneMessage(against('fhir server'), /not an http.*base URL/);
  await expectOneMessage(against(`${r5.url}-wrong`), /404.*base URL/);
  await expectOneMessage(against(down.url), /refused|listening/i);
  await expectOneMessage(against(login.url), /login|sign/i);
  await expectOneMessage(against(r5.url), /(5\.0|R5).*(4\.0|R4)|(4\.0|R4).*(5\.0|R5)/);
  expect((await cli.json('runs')).runs).toEqual([]);
});

test.each([
  [['generate', '--ig', 'empty', '--out', 'suite'], /empty.*(guide|definition)/],
  [['run', 'nowhere', '--sandbox'], /no suite.*lmdi/],
  [['run', 'lmdi'], /--url/],
  [['run', 'lmdi', '--sandbox', '--report', 'pdf:x'], /FORMAT:FILE/],
  [['run', 'lmdi', '--sandbox', '--report', 'json:empty'], /empty is a folder/],
  [['run', 'lmdi', '--sandbox', '--report', 'json:blank/run.json'], /blank is not a folder/],
  [['run', 'lmdi', '--url', 'http://127.0.0.1/fhir', '--bearer-file', 'blank'], /blank is empty/],
  [['export', 'lmdi', '--out', 'blank'], /not an empty folder/],
  [['endpoints', 'add', ' ', '--url', 'http://127.0.0.1/fhir'], /no name/],
  [['run', 'lmdi', '--sandbox', '--kind', 'all'], /Choose from/],
  [['run', 'lmdi', '--sandbox', '--shard', '3/2'], /no shard/],
  [['sandbox', '--fault', 'typo'], /no fault named/],
  [['report', '7'], /no run 7/],
  [['validate', 'absent.json'], /absent.json/],
  [['validate', 'absent.json', '--fhir', '3.0'], /not supported/],
])('%j gets one message', async (args, message) => {
  const cli = commandLine();
  mkdirSync(join(cli.cwd, 'empty'));
  writeFileSync(join(cli.cwd, 'blank'), '');
  await expectOneMessage(cli.run(...args), message);
});

test('a token given in place of its variable is not printed', async () => {
  const running = commandLine().run(
    'run',
    'lmdi',
    '--url',
    'http://127.0.0.1/fhir',
    '--bearer-env',
    'eyJ.secret.token',
  );
  await expectOneMessage(running, /--bearer-env is empty/);
  expect((await running).stderr).not.toContain('secret');
});

test('a mistake in the usage exits 2, and help exits 0', async () => {
  const cli = commandLine();
  const outcomes = await Promise.all(
    [['validate'], ['nonsense'], ['serve', '--port', 'x'], ['--help']].map((args) => cli.run(...args)),
  );
  expect(outcomes.map(({ code }) => code)).toEqual([2, 2, 2, 0]);
});

test('a damaged history stops only the commands that need it', async () => {
  const cli = commandLine();
  writeFileSync(join(cli.home, 'history.db'), 'not a database '.repeat(20));
  await expectOneMessage(cli.run('runs'), /damaged/);
  expect((await cli.run('check', '--ig', 'lmdi')).code).toBe(0);
});
