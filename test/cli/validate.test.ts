import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { commandLine } from '../support/command-line.ts';

function withFiles(files) {
  const cli = commandLine();
  for (const [name, text] of Object.entries(files)) writeFileSync(join(cli.cwd, name), text);
  return cli;
}

const PATIENT = '{"resourceType": "Patient"}';

test('each file gets a line of JSON, and a malformed one is invalid', async () => {
  const cli = withFiles({ 'good.json': PATIENT, 'cut.json': '{"resourceType": "Pat' });
  const { code, stdout } = await cli.run('validate', 'good.json', 'cut.json', '--format', 'json', '--offline');
  const [good, cut] = stdout
    .trimEnd()
    .split('\n')
    .map((line) => JSON.parse(line));
  expect(code).toBe(1);
  expect(good).toMatchObject({ file: 'good.json', outcome: { resourceType: 'OperationOutcome' } });
  expect(cut.outcome.issue[0].severity).toBe('fatal');
});

test('a finding names its line, and control characters never reach the terminal', async () => {
  const cli = withFiles({ 'bad.json': '{"resourceType": "Patient",\n"x\\u001b[2J": 1}' });
  const { stdout } = await cli.run('validate', 'bad.json');
  expect(stdout).toMatch(/^bad.json:2:\d+: error/m);
  expect(stdout).not.toContain('\u001B');
});

test('an absent profile is never taken for a pass', async () => {
  const { code, stdout } = await withFiles({ 'a.json': PATIENT }).run(
    'validate',
    'a.json',
    '--profile',
    'https://guide.example/typo',
  );
  expect({ code, stdout }).toEqual({ code: 2, stdout: expect.stringContaining('not fully checked') });
});

test('conversion there and back keeps trailing zeros', async () => {
  const cli = withFiles({
    'a.json': '{"resourceType":"Observation","status":"final","code":{"text":"x"},"valueQuantity":{"value":1.50}}',
  });
  writeFileSync(join(cli.cwd, 'a.xml'), (await cli.run('convert', 'a.json')).stdout);
  expect((await cli.run('convert', 'a.xml')).stdout).toContain('"value": 1.50');
});

test('codes that go unchecked for one cause share a line', async () => {
  const tag = ['1', '2', '3'].map((code) => ({ system: 'http://absent.test', code }));
  const cli = withFiles({ 'a.json': JSON.stringify({ resourceType: 'Patient', meta: { tag } }) });
  const { stdout } = await cli.run('validate', 'a.json');
  expect(stdout.match(/Not checked.*/g)).toEqual([expect.stringContaining('(and 2 more like it)')]);
  expect(stdout).toContain('3 unchecked');
});
