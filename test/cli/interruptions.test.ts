import { join } from 'node:path';
import { expect, test } from 'vitest';
import { commandLine } from '../support/command-line.ts';
import { countOf, relayTo, sandboxOf } from '../support/relay.ts';
import { scratchDatabase } from '../support/scratch-database.ts';

/** A run held at its first read, when it has stored results and created resources. */
async function heldRun() {
  const cli = commandLine({ TOKEN: 'the-token' });
  const sandbox = await sandboxOf('lmdi');
  const held = Promise.withResolvers();
  const relay = await relayTo(sandbox.url, ({ method, url, headers }, response) => {
    if (headers.authorization !== 'Bearer the-token') return response.writeHead(401).end();
    const holds = method === 'GET' && url.includes('/MedicationAdministration/');
    if (holds) held.resolve();
    return holds;
  });
  const running = cli.start(
    'run',
    'lmdi',
    '--url',
    relay.url,
    '--bearer-env',
    'TOKEN',
    '--allow-writes',
    '--rebase-links',
    '--concurrency',
    1,
    '--kind',
    'capability,example',
  );
  await held.promise;
  expect(await countOf(sandbox.url, 'MedicationAdministration')).toBeGreaterThan(0);
  return { cli, sandbox, relay, ...running };
}

test('after kill -9 the database is whole, the run is interrupted, and cleanup empties the server', async () => {
  const { cli, sandbox, child, ended } = await heldRun();
  expect((await cli.json('runs')).runs[0].state).toBe('running');
  child.kill('SIGKILL');
  await ended;

  const [run] = (await cli.json('runs')).runs;
  expect(run).toMatchObject({ state: 'interrupted', verdict: 'not-shown' });
  expect(run.total).toBeGreaterThan(0);
  expect(scratchDatabase(join(cli.home, 'history.db')).pragma('integrity_check')).toBe('ok');
  expect((await cli.run('delete', run.id)).stderr).toContain('Clean up');

  expect((await cli.run('cleanup')).stderr).toContain('--bearer-env');
  expect(await cli.json('cleanup', '--bearer-env', 'TOKEN')).toEqual({ deleted: run.leftovers, remaining: [] });
  for (const type of ['MedicationAdministration', 'Patient']) expect(await countOf(sandbox.url, type)).toBe(0);
});

test('Ctrl+C cancels the run and still deletes what it made', async () => {
  const { cli, sandbox, child, ended } = await heldRun();
  child.kill('SIGINT');
  expect((await ended).code).toBe(2);
  expect((await cli.json('runs')).runs[0]).toMatchObject({ state: 'cancelled', leftovers: 0 });
  expect(await countOf(sandbox.url, 'MedicationAdministration')).toBe(0);
});

test('a server that dies ends the run with exit 1, and the tests that never ran are accounted for', async () => {
  const { cli, relay, ended } = await heldRun();
  relay.close();
  const { code, stdout, stderr } = await ended;
  expect(code).toBe(1);
  expect(stdout).toMatch(/Partial: aborted; \d+ of \d+ tests ran/);
  expect(stderr).toContain('fhir-workbench cleanup 1');
  expect((await cli.json('runs')).runs[0]).toMatchObject({ verdict: 'not-shown', counts: { fail: 0 } });
});
