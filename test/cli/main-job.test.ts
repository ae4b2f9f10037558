import { cpSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { installedPath } from '../../engine/base/installation.ts';
import { commandLine } from '../support/command-line.ts';
import { countOf } from '../support/relay.ts';

const RULES = ['--kind', 'rule', '--id', '*time-required*'];

test('a guide becomes a suite, a run, a failure to read and a trend', async () => {
  const cli = commandLine();
  const generated = await cli.json('generate', '--ig', 'lmdi', '--out', 'my suite', '--kind', 'example,rule');
  const { total, covered, untestable, missed } = generated.rules;
  expect([covered + untestable + missed, missed]).toEqual([total, 0]);

  const url = await cli.start('sandbox', '--ig', 'lmdi', '--port', 0).firstLine;
  const reports = ['json', 'junit', 'html', 'csv', 'testreport'].flatMap((format) => [
    '--report',
    `${format}:out/run.${format}`,
  ]);
  const healthy = await cli.run('run', 'my suite', '--url', url, '--allow-writes', '--label', 'build 1', ...reports);
  expect(healthy).toMatchObject({ code: 0, stdout: expect.stringContaining('Conforms') });
  const report = JSON.parse(readFileSync(join(cli.cwd, 'out', 'run.json'), 'utf8'));
  expect(report.results).toHaveLength(generated.tests);
  expect(await countOf(url, 'MedicationAdministration')).toBe(0);
  expect((await cli.run('validate', 'out/run.testreport')).code).toBe(0);

  const lax = await cli.start('sandbox', '--ig', 'lmdi', '--fault', 'accept-invalid').firstLine;
  expect((await cli.run('run', 'my suite', '--url', lax, '--allow-writes')).code).toBe(1);
  const { newFailures } = await cli.json('compare', 'build 1', 'last');
  const { id } = newFailures.find((change) => /time-required.*create/.test(change.id));
  expect((await cli.run('show', 'last', id)).stdout).toMatch(/Rule: .*time-required[^]*> POST [^]*< HTTP 201/);
  const { series } = await cli.json('trend');
  expect(series.map(({ points }) => points[0].run.verdict)).toEqual(['does-not-conform', 'conforms']);
});

test('a folder with the name of a bundled guide does not take its place in a suite', async () => {
  const cli = commandLine();
  const generate = () => cli.run('generate', '--ig', 'lmdi', '--out', 'lmdi', '--kind', 'capability');
  expect([(await generate()).code, (await generate()).code]).toEqual([0, 0]);
  expect((await cli.run('run', 'lmdi', '--sandbox')).code).toBe(0);
  mkdirSync(join(cli.cwd, 'ncr'));
  expect((await cli.run('run', 'ncr', '--sandbox', '--kind', 'capability')).code).toBe(0);
});

test('a suite finds a guide that was named by a relative path from any folder', async () => {
  const cli = commandLine();
  cpSync(installedPath('igs', 'imaging'), join(cli.cwd, 'lmdi'), { recursive: true });
  await cli.run('generate', '--ig', 'lmdi', '--out', 'suite', '--kind', 'capability');
  const { run } = await commandLine().json('run', join(cli.cwd, 'suite'), '--sandbox');
  expect(run.guide.name).toContain('imaging');
});

test('without permission nothing is written, and the run claims no conformance', async () => {
  const cli = commandLine();
  const url = await cli.start('sandbox', '--ig', 'lmdi').firstLine;
  const { run, results } = await cli.json('run', 'lmdi', '--url', url, '--kind', 'example');
  expect(new Set(results.map(({ status }) => status))).toEqual(new Set(['skip']));
  expect(run.verdict).toBe('not-shown');
  expect((await (await fetch(`${url}/_history`)).json()).entry).toBeUndefined();
});

test('a baseline forgives known failures but not new ones, and failures can be run again', async () => {
  const cli = commandLine();
  const faulty = ['run', 'lmdi', '--sandbox', '--fault', 'accept-invalid'];
  expect((await cli.run('run', 'lmdi', '--sandbox', ...RULES)).code).toBe(0);
  expect((await cli.run(...faulty, ...RULES, '--baseline', 1, '--report', 'json:known.json')).code).toBe(1);
  const elsewhere = commandLine();
  expect((await elsewhere.run(...faulty, ...RULES, '--baseline', join(cli.cwd, 'known.json'))).code).toBe(0);
  expect((await elsewhere.json('runs')).runs).toHaveLength(1);
  const again = await cli.json('run', 'lmdi', '--sandbox', '--rerun-failures', 'last');
  expect(again.run.partial).toEqual(['only the failures of run 2']);
  expect(again.run.counts.pass).toBe((await cli.json('report', 2)).run.counts.fail);
});

test('shards run at once on one database, and import as one run', async () => {
  const cli = commandLine();
  const shard = (index) =>
    cli.run('run', 'lmdi', '--sandbox', '--shard', `${index}/2`, '--report', `json:${index}.json`);
  expect((await Promise.all([shard(1), shard(2)])).map(({ code }) => code)).toEqual([0, 0]);
  const { suites } = await cli.json('list');
  expect((await cli.json('import', '1.json', '2.json')).run).toMatchObject({
    verdict: 'conforms',
    total: suites.find(({ id }) => id === 'lmdi').testCount,
  });
});

test('a self-certification verifies until it is changed, and only under its own key', async () => {
  const cli = commandLine();
  const { results } = await cli.json('run', 'lmdi', '--sandbox', '--fault', 'accept-invalid', ...RULES);
  await cli.run('waive', 'last', results[0].id, 'Planned for the next release');
  const attestation = ['--vendor', 'Vendor', '--product', 'Server', '--product-version', '2.0'];
  const { fingerprint, verdict } = await cli.json('certify', 'last', ...attestation, '--out', 'proof.zip');
  expect(verdict).toBe('does-not-conform');
  expect(readFileSync(join(cli.cwd, 'proof.html'), 'utf8')).toContain('Planned for the next release');
  expect((await cli.run('verify', 'proof.zip', '--fingerprint', fingerprint)).code).toBe(0);
  expect((await cli.run('verify', 'proof.zip', '--fingerprint', '00')).code).toBe(1);
  const archive = join(cli.cwd, 'proof.zip');
  writeFileSync(archive, readFileSync(archive).fill(0, 200, 210));
  expect((await cli.run('verify', 'proof.zip')).code).toBe(1);
});

test('saved retention keeps only the newest runs, and a run can be deleted', async () => {
  const cli = commandLine();
  await cli.run('prune', '--keep-runs', 1, '--save');
  for (const _ of [1, 2]) await cli.run('run', 'lmdi', '--sandbox', '--kind', 'capability');
  expect((await cli.json('runs')).runs.map(({ id }) => id)).toEqual([2]);
  await cli.run('delete', 2);
  expect((await cli.json('runs')).runs).toEqual([]);
});
