import { basename } from 'node:path';
import { strToU8, zipSync } from 'fflate';
import { WorkbenchError } from '../../base/workbench-error.ts';
import { readSuite } from '../../suites/read-suite.ts';
import { exportScripts } from '../../suites/testscript/export/export-scripts.ts';
import type { ScriptExport } from '../api/suite-views.ts';
import { fileContent } from '../file-content.ts';
import type { Workspace } from '../workspace.ts';
import { locateSuite } from './locate-suite.ts';

export function exportSuite(workspace: Workspace, given: string): ReturnType<typeof exportScripts> {
  const { path, origin } = locateSuite(workspace, given);
  if (origin === 'testscript')
    throw new WorkbenchError(`${path} is not a generated suite.`, "Give a suite's folder or name.");
  return exportScripts(readSuite(path));
}

export function exportArchive(workspace: Workspace, given: string): ScriptExport {
  const { files, ...summary } = exportSuite(workspace, given);
  const archive = zipSync(Object.fromEntries([...files].map(([path, text]) => [path, strToU8(text)])));
  return { ...summary, file: fileContent(`${basename(given)}-testscripts.zip`, 'application/zip', archive) };
}
