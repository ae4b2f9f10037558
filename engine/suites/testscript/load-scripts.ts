import { createHash } from 'node:crypto';
import { statSync } from 'node:fs';
import { basename, dirname, extname, relative, resolve, sep } from 'node:path';
import { WorkbenchError } from '../../base/workbench-error.ts';
import { readTextFile } from '../../fhir/decode-text.ts';
import { scriptFilesIn } from './find-scripts.ts';
import { idPrefixOf, readScript } from './read-script.ts';
import { parseScriptDocument } from './script-document.ts';
import { ScriptFiles } from './script-files.ts';
import type { Script, ScriptTest, Variable } from './script.ts';

export type ListedTest = Pick<ScriptTest, 'id' | 'title' | 'kind' | 'level'>;

/** A script that cannot be loaded. It stands in the run as one test, so that the rest cannot pass for the whole. */
export interface RefusedScript extends ListedTest {
  file: string;
  problem: string;
  remedy: string;
}

export interface ScriptSet {
  name: string;
  /** SHA-256 of the scripts and their fixtures, the same wherever they are stored. */
  hash: string;
  scripts: Script[];
  refused: RefusedScript[];
  tests: ListedTest[];
  /** Those that the user can or must supply. */
  variables: Pick<Variable, 'name' | 'description' | 'defaultValue'>[];
  /** How many servers the scripts talk to. */
  destinations: number;
}

function inputsOf(scripts: Script[]): ScriptSet['variables'] {
  const inputs = scripts
    .filter(({ testsClient }) => !testsClient)
    .flatMap(({ variables, isExported }) =>
      variables.filter(({ defaultValue }) => !isExported || defaultValue === undefined),
    )
    .filter(({ expression, path, headerField }) => !expression && !path && !headerField);
  return [...Map.groupBy(inputs, ({ name }) => name)].map(([name, same]) => ({
    name,
    description: same.find(({ description }) => description)?.description,
    defaultValue: same.every(({ defaultValue }) => defaultValue !== undefined) ? same[0]?.defaultValue : undefined,
  }));
}

function hashOf(scripts: Script[], refused: RefusedScript[]): string {
  const digest = createHash('sha256');
  // Line endings change with the checkout, and change nothing about a run.
  for (const script of scripts)
    digest.update(JSON.stringify([script, [...script.profiles]]).replaceAll('\\r\\n', '\\n'));
  return digest.update(JSON.stringify(refused.map(({ file }) => file))).digest('hex');
}

function refuseIfNothingRuns(path: string, scripts: Script[], [refusal, ...more]: RefusedScript[]): void {
  if (scripts.some(({ testsClient }) => !testsClient)) return;
  if (refusal) {
    const others = more.length > 0 ? ` ${more.length} more cannot be loaded either.` : '';
    throw new WorkbenchError(`${refusal.problem}${others}`, refusal.remedy);
  }
  const [script] = scripts;
  if (!script)
    throw new WorkbenchError(
      `There is no TestScript in ${path}.`,
      'Name a TestScript in JSON or XML, or a folder of them.',
    );
  throw new WorkbenchError(
    `${script.file} tests a client: ${script.testsClient}.`,
    'The workbench tests servers: choose the scripts for the server role.',
  );
}

/** Two exports in one folder hold the same test ids. */
function makeIdsUnique(scripts: Script[]): void {
  const taken = new Set<string>();
  for (const { file, tests } of scripts) {
    for (const [index, test] of tests.entries()) {
      if (taken.has(test.id)) test.id = `${idPrefixOf(file)}/#${index + 1}`;
      taken.add(test.id);
    }
  }
}

/** Reads one TestScript, or all in a folder, with their fixtures. Throws if none of them can be run. */
export function loadScripts(given: string): ScriptSet {
  const path = resolve(given);
  const stats = statSync(path, { throwIfNoEntry: false });
  if (!stats) throw new WorkbenchError(`There is no file or folder at ${given}.`, 'Check the path.');
  const isFolder = stats.isDirectory();
  const root = isFolder ? path : dirname(path);
  const files = new ScriptFiles(root);
  const scripts: Script[] = [];
  const refused: RefusedScript[] = [];
  for (const scriptPath of isFolder ? scriptFilesIn(path) : [path]) {
    const file = relative(root, scriptPath).replaceAll(sep, '/');
    try {
      const document = parseScriptDocument(readTextFile(scriptPath));
      if (document.resourceType === 'TestScript') {
        scripts.push(readScript(document, file, (reference) => files.read(reference, scriptPath)));
      } else if (!isFolder) {
        throw new WorkbenchError(
          `It is of type ${document.resourceType}, not TestScript.`,
          'Name a TestScript, or the folder of a suite.',
        );
      }
    } catch (error) {
      if (!(error instanceof WorkbenchError)) throw error;
      const problem = `The script ${file} cannot be loaded. ${error.problem}`;
      refused.push({
        id: idPrefixOf(file),
        title: file,
        kind: 'testscript',
        level: 'SHALL',
        file,
        problem,
        remedy: error.remedy,
      });
    }
  }
  refuseIfNothingRuns(given, scripts, refused);
  makeIdsUnique(scripts);
  return {
    name: isFolder ? basename(path) : basename(path, extname(path)),
    hash: hashOf(scripts, refused),
    scripts,
    refused,
    tests: [...refused, ...scripts.flatMap(({ tests }) => tests)].map(({ id, title, kind, level }) => ({
      id,
      title,
      kind,
      level,
    })),
    variables: inputsOf(scripts),
    destinations: scripts.reduce((most, { destinations }) => Math.max(most, destinations), 1),
  };
}
