import { join, resolve } from 'node:path';
import { app } from 'electron';

/** Shared with the command line, so that both see one history. */
export function dataFolder(): string {
  return resolve(process.env.FHIR_WORKBENCH_HOME || join(app.getPath('appData'), 'fhir-workbench'));
}

export function builtFile(...segments: string[]): string {
  return join(app.getAppPath(), 'dist', ...segments);
}

/** A packaged app keeps the engine beside the asar archive: it loads a native module and reads whole folders. */
export function engineScript(): string {
  return join(app.isPackaged ? join(process.resourcesPath, 'engine') : app.getAppPath(), 'dist', 'engine-process.js');
}
