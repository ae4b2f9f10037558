import { readdirSync, utimesSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { scratchFolder } from '../support/scratch.ts';
import { fileOf, load, packageFiles, profile, tgzOf } from './guide-files.ts';

test('an index that nothing has used for a month goes when another is made', async () => {
  const cacheFolder = scratchFolder();
  const folder = join(cacheFolder, 'indexed');
  const open = (id) => load(fileOf('a.tgz', tgzOf(packageFiles(id, [profile('a', 'Patient')]))), { cacheFolder });
  await open('used#1');
  const [used] = readdirSync(folder);
  await open('unused#1');
  const unused = readdirSync(folder).find((name) => name !== used);
  for (const name of readdirSync(folder)) utimesSync(join(folder, name), 0, 0);

  await open('used#1');
  await open('new#1');
  expect(readdirSync(folder)).toHaveLength(2);
  expect(readdirSync(folder)).toContain(used);
  expect(readdirSync(folder)).not.toContain(unused);
});
