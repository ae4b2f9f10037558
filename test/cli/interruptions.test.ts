import { join } from 'node:path';
import { expect, test } from 'vitest';
import { commandLine } from '../support/command-line.ts';
import { countOf, relayTo, sandboxOf } from '../support/relay.ts';
import { scratchDatabase } from '../support/scratch-database.ts';

/** A run held at its first read, when it has stored results and created resources. */
async function heldRun() {
  const cli = commandLine();
  const sandbox = await sandboxOf('lmdi');
  const held = Promise.withResolvers();
  const relay = await relayTo(sandbox.url, ({ method, url }) => {
    const holds = method === 'GET' && url.includes('/MedicationAdministration/');
    if (holds) held.resolve();
    return holds;
  });
  const running = cli.start(
    'run',
    'lmdi',
    '--url',
    relay.url,
    '--allow-writes',
    '--rebase-links',
    '--concurrency',
    1,
    '--kind',
    'capability,example',
  );
  await held.promise;
  expect(await countOf(sandbox.url, 'MedicationAdministration')).toBeGreaterThan(0);
  return { cli, sandbox, ...running };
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

  expect(await cli.json('cleanup')).toEqual({ deleted: run.leftovers, remaining: [] });
  for (const type of ['MedicationAdministration', 'Patient']) expect(await countOf(sandbox.url, type)).toBe(0);
});

test('Ctrl+C cancels the run and still deletes what it made', async () => {
  const { cli, sandbox, child, ended } = await heldRun();
  child.kill('SIGINT');
  expect((await ended).code).toBe(2);
  expect((await cli.json('runs')).runs[0]).toMatchObject({ state: 'cancelled', leftovers: 0 });
  expect(await countOf(sandbox.url, 'MedicationAdministration')).toBe(0);
});
