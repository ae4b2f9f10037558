import { resolve } from 'node:path';
import { WorkbenchError } from '../base/workbench-error.ts';
import { TEST_KINDS } from '../results/result.ts';
import { AUTHORED, GENERATED, listTestFiles, readChecksums, readManifest, readTestFile } from './suite-files.ts';
import { checksumOf } from './suite-hash.ts';
import type { Fixture, Suite, Test } from './suite-schema.ts';

export interface Origin {
  /** Relative to the suite's folder. */
  file: string;
  /** `edited`: the user has changed a generated one, in its file or by an authored one of the same id. */
  origin: 'generated' | 'edited' | 'authored';
}

export interface StoredSuite extends Suite {
  folder: string;
  /** By test id. */
  origins: ReadonlyMap<string, Origin>;
}

export interface StoredItem<Item = Test | Fixture> extends Origin {
  item: Item;
}

export function isTest(item: Test | Fixture): item is Test {
  return 'steps' in item;
}

export function keyOf(item: Test | Fixture): string {
  return isTest(item) ? `test ${item.id}` : `fixture ${item.name}`;
}

function isAuthoredFile(file: string): boolean {
  return file.startsWith(`${AUTHORED}/`);
}

interface StoredItems {
  /** The tests and fixtures in force, by `keyOf`. */
  items: Map<string, StoredItem>;
  /** The ids of the tests that were cut out of a generated file. */
  removed: string[];
  /** Those, and the ids of the tests whose whole file has gone, which regenerating brings back. */
  absent: string[];
}

export function readItems(folder: string): StoredItems {
  const checksums = readChecksums(folder);
  const files = [...listTestFiles(folder, GENERATED), ...listTestFiles(folder, AUTHORED)];
  const generated = new Map(files.flatMap((file) => Object.entries(checksums[file] ?? {})));
  const items = new Map<string, StoredItem>();
  for (const file of files) {
    const { fixtures = [], tests = [] } = readTestFile(folder, file);
    for (const item of [...fixtures, ...tests]) {
      const key = keyOf(item);
      const earlier = items.get(key);
      if (earlier && isAuthoredFile(earlier.file) === isAuthoredFile(file)) {
        throw new WorkbenchError(
          `The suite in ${folder} has the ${key} twice: in ${earlier.file} and in ${file}.`,
          'Rename or remove one of them.',
        );
      }
      const isUntouched = !isAuthoredFile(file) && generated.get(key) === checksumOf(item);
      items.set(key, { item, file, origin: isUntouched ? 'generated' : generated.has(key) ? 'edited' : 'authored' });
    }
  }
  const absentOf = (keys: string[]): string[] =>
    keys.filter((key) => key.startsWith('test ') && !items.has(key)).map((key) => key.slice('test '.length));
  const everGenerated = Object.values(checksums).flatMap((ofFile) => Object.keys(ofFile));
  return { items, removed: absentOf([...generated.keys()]), absent: absentOf(everGenerated) };
}

export function readSuite(path: string): StoredSuite {
  const folder = resolve(path);
  const manifest = readManifest(folder);
  const { items, absent } = readItems(folder);
  const stored = [...items.values()];
  const tests = stored.filter((entry): entry is StoredItem<Test> => isTest(entry.item));
  const sources = manifest.guide.sources.map((source) => (/^\.\.?\//.test(source) ? resolve(folder, source) : source));
  const switchedOff = [...new Set([...(manifest.switchedOff ?? []), ...absent])];
  return {
    folder,
    manifest: { ...manifest, guide: { ...manifest.guide, sources }, switchedOff },
    fixtures: stored.flatMap(({ item }) => (isTest(item) ? [] : [item])),
    tests: tests.map(({ item }) => item).sort((a, b) => TEST_KINDS.indexOf(a.kind) - TEST_KINDS.indexOf(b.kind)),
    origins: new Map(tests.map(({ item, file, origin }) => [item.id, { file, origin }])),
  };
}
