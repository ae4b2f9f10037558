import { existsSync, rmSync } from 'node:fs';
import { isAbsolute, join, relative, resolve, sep } from 'node:path';
import { WorkbenchError } from '../base/workbench-error.ts';
import { fixturesUsedBy } from './dependencies.ts';
import { isTest, keyOf, readItems, type StoredItem } from './read-suite.ts';
import { AUTHORED, CHECKSUMS, GENERATED, MANIFEST, type Checksums } from './suite-files.ts';
import { isSuiteFolder, listTestFiles, readChecksums, readManifest, readTestFile } from './suite-files.ts';
import { writeSuiteFile, writeSuiteFiles } from './suite-files.ts';
import { checksumOf } from './suite-hash.ts';
import { fixtureSchema, manifestSchema, testSchema } from './suite-schema.ts';
import type { Fixture, Suite, Test, TestFile } from './suite-schema.ts';

type Item = Test | Fixture;

const KEPT_EDITS = `${AUTHORED}/edited.json`;

/** Safe on every file system, including those that ignore case and those that reserve names. */
function slugOf(text: string): string {
  const slug =
    text
      .toLowerCase()
      .match(/[a-z0-9]+/g)
      ?.join('-')
      .slice(0, 80) ?? 'other';
  return /^(con|prn|aux|nul|com\d|lpt\d)$/.test(slug) ? `${slug}-tests` : slug;
}

function generatedFileOf(item: Item): string {
  if (isTest(item)) return `${GENERATED}/${item.kind}/${slugOf(item.id.split('/')[1] ?? '')}.json`;
  return `${GENERATED}/fixtures/${slugOf(item.resource?.resourceType ?? '')}.json`;
}

function testFileOf(items: Item[]): TestFile {
  const tests = items.filter(isTest);
  const fixtures = items.filter((item): item is Fixture => !isTest(item));
  return { ...(fixtures.length > 0 && { fixtures }), ...(tests.length > 0 && { tests }) };
}

/** Puts these in an authored file, in place of any of the same id or name. */
export function putInAuthoredFile(folder: string, file: string, items: Item[]): void {
  const { $schema, fixtures = [], tests = [] } = existsSync(join(folder, file)) ? readTestFile(folder, file) : {};
  const merged = new Map([...fixtures, ...tests, ...items].map((item) => [keyOf(item), item]));
  writeSuiteFile(folder, file, { $schema, ...testFileOf([...merged.values()]) });
}

function portableSource(source: string, folder: string): string {
  if (!isAbsolute(source)) return source;
  const path = relative(folder, source).replaceAll(sep, '/');
  if (isAbsolute(path) || path.startsWith('../')) return path;
  return path === '..' ? '../' : `./${path}`;
}

/** What the user changed or added in the files about to be replaced, and the fixtures that only their tests still use. */
function itemsToKeep(stored: StoredItem[], replaced: ReadonlySet<string>, fresh: ReadonlyMap<string, Item>): Item[] {
  const isFresh = (item: Item): boolean => {
    const successor = fresh.get(keyOf(item));
    return successor !== undefined && checksumOf(successor) === checksumOf(item);
  };
  const users = stored.filter(({ origin, item }) => origin !== 'generated' && !isFresh(item));
  const { tests = [] } = testFileOf(users.map(({ item }) => item));
  const { fixtures = [] } = testFileOf(stored.map(({ item }) => item));
  const orphans = fixturesUsedBy(tests, fixtures).filter((fixture) => !fresh.has(keyOf(fixture)));
  const kept = new Set<Item>([...users.map(({ item }) => item), ...orphans]);
  return stored.filter(({ item, file }) => replaced.has(file) && kept.has(item)).map(({ item }) => item);
}

/**
 * Writes a generated suite, or regenerates the one that is there. Authored files, edits and switched-off tests stay,
 * and so does every file that the generator did not write.
 */
export function writeSuite(path: string, suite: Suite): void {
  const folder = resolve(path);
  const previous = isSuiteFolder(folder) ? readManifest(folder) : undefined;
  if (!previous && !existsSync(join(folder, CHECKSUMS)) && listTestFiles(folder, GENERATED).length > 0) {
    throw new WorkbenchError(
      `${folder} is not a suite, but has files in a folder named "${GENERATED}".`,
      'Choose an empty folder, or one that holds a suite.',
    );
  }
  const items = [
    ...suite.fixtures.map((fixture) => fixtureSchema.parse(fixture)),
    ...suite.tests.map((test) => testSchema.parse(test)),
  ];
  const fresh = new Map(items.map((item) => [keyOf(item), item]));
  const repeated = items.find((item) => fresh.get(keyOf(item)) !== item);
  if (repeated) throw new Error(`The suite has the ${keyOf(repeated)} twice.`);

  const files = Map.groupBy(items, generatedFileOf);
  const oldChecksums = readChecksums(folder);
  const stale = listTestFiles(folder, GENERATED).filter((file) => file in oldChecksums && !files.has(file));
  const { items: stored, removed } = readItems(folder);
  const kept = itemsToKeep([...stored.values()], new Set([...files.keys(), ...stale]), fresh);
  const switchedOff = new Set([...(previous?.switchedOff ?? []), ...(suite.manifest.switchedOff ?? []), ...removed]);

  // The user's work is made safe before any file that holds it is replaced.
  if (kept.length > 0) putInAuthoredFile(folder, KEPT_EDITS, kept);
  const { guide } = suite.manifest;
  const manifest = manifestSchema.parse({
    ...suite.manifest,
    $schema: previous?.$schema,
    guide: { ...guide, sources: guide.sources.map((source) => portableSource(source, folder)) },
    switchedOff: [...switchedOff].sort(),
  });
  const contents = new Map<string, unknown>([[MANIFEST, manifest]]);
  const checksums: Checksums = {};
  for (const [file, held] of [...files].sort(([a], [b]) => (a < b ? -1 : 1))) {
    contents.set(file, testFileOf(held));
    checksums[file] = Object.fromEntries(held.map((item) => [keyOf(item), checksumOf(item)]));
  }
  writeSuiteFiles(folder, contents.set(CHECKSUMS, checksums));
  for (const file of stale) rmSync(join(folder, file));
}
