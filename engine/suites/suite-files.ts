import { existsSync, mkdirSync, readdirSync, readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join, relative, sep } from 'node:path';
import { z } from 'zod';
import { messageOf, WorkbenchError } from '../base/workbench-error.ts';
import { readTextFile } from '../fhir/decode-text.ts';
import { isObject } from '../fhir/json-value.ts';
import { describeProblems, parseChecked, type Checked } from './parse-checked.ts';
import { manifestSchema, SUITE_FORMAT, testFileSchema, type Manifest, type TestFile } from './suite-schema.ts';
import { suiteText } from './suite-text.ts';

// Paths here are relative to the suite's folder, with forward slashes.
export const MANIFEST = 'suite.json';
export const GENERATED = 'generated';
export const AUTHORED = 'authored';
export const CHECKSUMS = `${GENERATED}/checksums.json`;

const checksumsSchema = z.record(z.string(), z.record(z.string(), z.string()));

/** By file, then by `test <id>` or `fixture <name>`: what the generator last wrote. */
export type Checksums = z.infer<typeof checksumsSchema>;

function valueOf<Value>(checked: Checked<Value>, path: string, remedy: string): Value {
  if ('value' in checked) return checked.value;
  throw new WorkbenchError(`${path} cannot be used (${describeProblems(checked.problems)}).`, remedy);
}

export function isSuiteFolder(folder: string): boolean {
  return existsSync(join(folder, MANIFEST));
}

/** As stored: guide paths are still relative. */
export function readManifest(folder: string): Manifest {
  if (!isSuiteFolder(folder)) {
    throw new WorkbenchError(
      `${folder} is not a suite: it has no ${MANIFEST}.`,
      'Name the folder that "generate" wrote, or a bundled suite.',
    );
  }
  const path = join(folder, MANIFEST);
  const checked = parseChecked(readTextFile(path), manifestSchema);
  const format = isObject(checked.json) ? checked.json.format : undefined;
  if (typeof format === 'number' && format > SUITE_FORMAT) {
    throw new WorkbenchError(
      `The suite in ${folder} has format ${format}, and this version of FHIR Workbench reads up to ${SUITE_FORMAT}.`,
      'Update FHIR Workbench.',
    );
  }
  return valueOf(checked, path, 'Correct the file, or generate the suite into an empty folder.');
}

export function readTestFile(folder: string, file: string): TestFile {
  const path = join(folder, file);
  return valueOf(parseChecked(readTextFile(path), testFileSchema), path, 'Correct it; see docs/writing-tests.md.');
}

export function readChecksums(folder: string): Checksums {
  const path = join(folder, CHECKSUMS);
  if (!existsSync(path)) return {};
  const remedy = 'Restore it, or delete it: tests that differ from newly generated ones are then kept as your edits.';
  return valueOf(parseChecked(readTextFile(path), checksumsSchema), path, remedy);
}

export function listTestFiles(folder: string, part: typeof GENERATED | typeof AUTHORED): string[] {
  if (!existsSync(join(folder, part))) return [];
  return readdirSync(join(folder, part), { recursive: true, withFileTypes: true })
    .filter((entry) => !entry.isDirectory() && /\.json$/i.test(entry.name))
    .map((entry) => relative(folder, join(entry.parentPath, entry.name)).replaceAll(sep, '/'))
    .filter((file) => file !== CHECKSUMS && !file.includes('/.'))
    .sort();
}

export function writeSuiteFile(folder: string, file: string, value: unknown): void {
  writeSuiteFiles(folder, new Map([[file, value]]));
}

/** None is replaced until all are written, so a full disk leaves no half of a suite. Unchanged ones are left alone. */
export function writeSuiteFiles(folder: string, files: ReadonlyMap<string, unknown>): void {
  const draftOf = (path: string): string => `${path}.${process.pid}.tmp`;
  const changed: string[] = [];
  try {
    for (const [file, value] of files) {
      const [path, text] = [join(folder, file), suiteText(value)];
      if (existsSync(path) && readFileSync(path, 'utf8') === text) continue;
      changed.push(path);
      mkdirSync(dirname(path), { recursive: true });
      writeFileSync(draftOf(path), text);
    }
    for (const path of changed) renameSync(draftOf(path), path);
  } catch (error) {
    for (const draft of changed.map(draftOf).filter(existsSync)) rmSync(draft);
    throw new WorkbenchError(
      `The suite in ${folder} cannot be written: ${messageOf(error)}.`,
      'Check that the folder can be written to and that the disk has room.',
      { cause: error },
    );
  }
}
