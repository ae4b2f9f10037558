import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { inflateSync } from 'node:zlib';
import { unzipSync } from 'fflate';
import { expect, test } from 'vitest';
import { commandLine } from '../support/command-line.ts';
import { relayTo, sandboxOf } from '../support/relay.ts';
import { scratchDatabase } from '../support/scratch-database.ts';

const SECRET = 'planted-7f3a9c1e5b';
const BASIC = Buffer.from(`tester:${SECRET}`).toString('base64');
const REPORTS = ['json', 'junit', 'html', 'csv', 'testreport'].flatMap((format) => [
  '--report',
  `${format}:run.${format}`,
]);

/** Every file that the commands wrote, with archives and stored bodies unpacked. */
function everythingWritten({ home, cwd }) {
  const files = [home, cwd]
    .flatMap((folder) => readdirSync(folder, { recursive: true, withFileTypes: true }))
    .filter((entry) => entry.isFile())
    .map(({ parentPath, name }) => join(parentPath, name));
  const archived = files
    .filter((file) => file.endsWith('.zip'))
    .flatMap((file) => Object.values(unzipSync(readFileSync(file))));
  const plain = files.map((file) => readFileSync(file));
  const bodies = scratchDatabase(join(home, 'history.db')).all('SELECT data FROM bodies');
  return Buffer.concat([...plain, ...archived, ...bodies.map(({ data }) => inflateSync(data))]).toString('latin1');
}

test.each([
  [
    'a bearer token and a header',
    (url) => ['--url', url, '--bearer-env', 'SECRET', '--header-env', 'X-Key=SECRET'],
    `Bearer ${SECRET}`,
  ],
  ['a password in the URL', (url) => ['--url', url.replace('//', `//tester:${SECRET}@`)], `Basic ${BASIC}`],
])('%s reach the server and nothing else, even when it echoes them', async (_name, flagsFor, authorization) => {
  const cli = commandLine({ SECRET });
  const seen = new Set();
  const { url } = await relayTo((await sandboxOf('lmdi')).url, ({ method, headers }, response) => {
    seen.add(headers.authorization);
    if (method !== 'POST') return false;
    const issue = [{ severity: 'error', code: 'invalid', diagnostics: `echo ${JSON.stringify(headers)}` }];
    response.writeHead(422, { 'content-type': 'application/fhir+json', 'x-echo': headers.authorization });
    return response.end(JSON.stringify({ resourceType: 'OperationOutcome', issue }));
  });
  const { stdout, stderr } = await cli.run(
    'run',
    'lmdi',
    ...flagsFor(url),
    '--allow-writes',
    '--kind',
    'example',
    ...REPORTS,
  );
  await cli.run('certify', 'last', '--vendor', 'V', '--product', 'P', '--product-version', '1', '--out', 'proof.zip');
  const written = everythingWritten(cli) + stdout + stderr;
  expect([...seen]).toEqual([authorization]);
  expect(written).toContain('echo {');
  expect([written.includes(SECRET), written.includes(BASIC)]).toEqual([false, false]);
});

test('an endpoint set to keep no bodies leaves none', async () => {
  const cli = commandLine();
  const { url } = await sandboxOf('lmdi');
  await cli.run('endpoints', 'add', 'Ward', '--url', url, '--allow-writes', '--no-bodies');
  const { run } = await cli.json('run', 'lmdi', '--endpoint', 'Ward', '--kind', 'example', ...REPORTS);
  expect(run.counts.pass).toBeGreaterThan(0);
  expect(everythingWritten(cli)).not.toContain('effectiveDateTime');
});
