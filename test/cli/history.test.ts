import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { commandLine } from '../support/command-line.ts';
import { recordRun } from '../support/recorded-runs.ts';
import { scratchDatabase } from '../support/scratch-database.ts';

function withRuns(...labels) {
  const cli = commandLine();
  const database = scratchDatabase(join(cli.home, 'history.db'));
  for (const label of labels) recordRun(database, { a: 'pass' }, { label });
  return cli;
}

test("a build number as a label is told from a run's number", async () => {
  const cli = withRuns('2', '3');
  expect((await cli.json('report', 'label:2')).run.id).toBe(1);
  const { stdout, stderr } = await cli.run('report', '2');
  expect(stdout).toContain('Run 2:');
  expect(stderr).toContain('For run 1, which has that label, write label:2');
});

test.each([
  [['report', 'last', '--out', 'new folder/Run.HTML'], /^<!doctype html/i],
  [['report', 'last', '--out', 'run.testreport.json'], /^{"resourceType":"TestReport"/],
  [['report', 'last', '--format', 'text', '--out', 'run.json'], /^Run 1/],
  [['trend', '--out', 'trend.html'], /^<!doctype html/i],
])('%j writes the format that was meant', async (args, start) => {
  const cli = withRuns('1');
  await cli.run(...args);
  expect(readFileSync(join(cli.cwd, args.at(-1)), 'utf8')).toMatch(start);
});

test('an age beyond any date keeps every run', async () => {
  expect((await withRuns(undefined).run('prune', '--keep-days', 1e12)).stdout).toBe('Deleted 0 runs.\n');
});
