import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { answer, localServer, STATEMENT } from '../client/local-server.ts';
import { commandLine } from '../support/command-line.ts';

const SEARCH = {
  type: { code: 'search' },
  resource: 'Patient',
  destination: 2,
  params: '?family=${family}&_count=5',
  requestHeader: [
    { field: 'X-Pass', value: '${pass}' },
    { field: 'X-Other', value: '${myToken}' },
  ],
};
const SCRIPT = {
  resourceType: 'TestScript',
  name: 'Find',
  status: 'active',
  destination: [1, 2].map((index) => ({ index, profile: { code: 'FHIR-Server' } })),
  variable: ['family', 'pass', 'myToken'].map((name) => ({ name })),
  test: [
    {
      name: 'find',
      action: [
        { operation: SEARCH },
        { assert: { response: 'okay' } },
        { assert: { requestURL: 'family=${family}', operator: 'contains' } },
      ],
    },
  ],
};

async function runScript(...flags) {
  const cli = commandLine({ FIRST: 'planted-first', SECOND: 'planted-second', PASS: 'planted-pass' });
  writeFileSync(join(cli.cwd, 'find.json'), JSON.stringify(SCRIPT));
  const echo = ({ url, headers }, response) =>
    url.includes('metadata')
      ? answer(response, 200, STATEMENT)
      : answer(
          response,
          200,
          { resourceType: 'Bundle', type: 'searchset', id: headers['x-pass'] },
          { 'content-location': url },
        );
  const [first, second] = [await localServer(echo), await localServer(echo)];
  await cli.run('endpoints', 'add', 'second', '--url', second.url);
  const servers = [
    '--url',
    first.url,
    '--bearer-env',
    'FIRST',
    '--destination',
    'second',
    '--destination-bearer-env',
    'SECOND',
  ];
  const variables = ['--var', 'family=Berg', '--var-env', 'pass=PASS', '--var', 'myToken=planted-token'];
  const report = await cli.json('run', 'find.json', ...servers, ...variables, ...flags);
  return { report, received: second.seen.at(-1) };
}

test('a script reaches its second destination with its variables, and the secret ones are masked', async () => {
  const { report, received } = await runScript();
  expect(received).toMatchObject({
    url: '/fhir/Patient?family=Berg&_count=5',
    headers: { authorization: 'Bearer planted-second', 'x-pass': 'planted-pass', 'x-other': 'planted-token' },
  });
  expect(report.run.verdict).toBe('conforms');
  expect(JSON.stringify(report)).toContain('family=Berg');
  expect(JSON.stringify(report)).not.toContain('planted');
});

test('--no-bodies holds for every destination, and for the values searched by', async () => {
  const { report } = await runScript('--no-bodies');
  const [{ request, response }] = report.results[0].exchanges;
  expect([request.url.split('?')[1], response.body]).toEqual(['family=[not kept]&_count=5', undefined]);
  expect(report.run.verdict).toBe('conforms');
  expect(JSON.stringify(report)).not.toContain('Berg');
});
