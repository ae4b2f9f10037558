import { existsSync, readdirSync } from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import { installedPath } from '../../base/installation.ts';
import { WorkbenchError } from '../../base/workbench-error.ts';
import { isSuiteFolder, MANIFEST, readManifest } from '../../suites/suite-files.ts';
import type { Manifest } from '../../suites/suite-schema.ts';
import type { SuiteSummary } from '../api/suite-views.ts';
import type { Workspace } from '../workspace.ts';

export interface SuiteLocation {
  /** A bundled suite's name, or else the path. */
  id: string;
  path: string;
  origin: SuiteSummary['origin'];
}

function suitesIn(folder: string): string[] {
  const names = existsSync(folder) ? readdirSync(folder).sort() : [];
  return names.map((name) => join(folder, name)).filter(isSuiteFolder);
}

export function bundledSuites(): SuiteLocation[] {
  return suitesIn(installedPath('testsuites')).map((path) => ({ id: basename(path), path, origin: 'bundled' }));
}

/** Where the app keeps the suites that it generates. */
export function ownSuitesFolder(workspace: Workspace): string {
  return join(workspace.folder, 'suites');
}

export function ownSuites(workspace: Workspace): SuiteLocation[] {
  return suitesIn(ownSuitesFolder(workspace)).map((path) => ({ id: path, path, origin: 'generated' }));
}

/** A suite's folder, the name of a bundled suite or of one made in the app, or TestScripts, in that order. */
export function locateSuite(workspace: Workspace, given: string): SuiteLocation {
  const path = basename(given) === MANIFEST ? dirname(resolve(given)) : resolve(given);
  if (isSuiteFolder(path)) return { id: path, path, origin: 'generated' };
  const known = [...bundledSuites(), ...ownSuites(workspace)];
  const named = known.find((suite) => basename(suite.path) === given);
  if (named) return named;
  if (existsSync(path)) return { id: path, path, origin: 'testscript' };
  throw new WorkbenchError(
    `There is no suite, folder or file named "${given}".`,
    `Give a generated suite's folder, a TestScript, or one of: ${known.map((suite) => basename(suite.path)).join(', ')}.`,
  );
}

/** Undefined for TestScripts, which have none. */
export function manifestOf(workspace: Workspace, given: string): Manifest | undefined {
  const { path, origin } = locateSuite(workspace, given);
  return origin === 'testscript' ? undefined : readManifest(path);
}

export function editableFolder(workspace: Workspace, given: string): string {
  const { path, origin } = locateSuite(workspace, given);
  if (origin === 'generated') return path;
  throw origin === 'bundled'
    ? new WorkbenchError('A bundled suite cannot be changed.', 'Make a copy of it and change that.')
    : new WorkbenchError('TestScripts cannot be changed here.', 'Edit their files instead.');
}
