import { mkdirSync } from 'node:fs';
import { homedir } from 'node:os';
import { join, resolve } from 'node:path';
import { messageOf, WorkbenchError } from '../base/workbench-error.ts';

/** The same place as Electron's `appData`, so that the app and the command line share one history. */
function platformFolder(): string {
  if (process.platform === 'win32') return process.env.APPDATA || join(homedir(), 'AppData', 'Roaming');
  if (process.platform === 'darwin') return join(homedir(), 'Library', 'Application Support');
  return process.env.XDG_CONFIG_HOME || join(homedir(), '.config');
}

export function defaultDataFolder(): string {
  return resolve(process.env.FHIR_WORKBENCH_HOME || join(platformFolder(), 'fhir-workbench'));
}

/** Only its owner can enter it, because responses may be patient data. */
export function makeDataFolder(folder: string): string {
  try {
    mkdirSync(folder, { recursive: true, mode: 0o700 });
    return folder;
  } catch (error) {
    throw new WorkbenchError(
      `The data folder ${folder} cannot be made (${messageOf(error)}).`,
      'Set FHIR_WORKBENCH_HOME to a folder that you can write to.',
    );
  }
}

/** A name from a user or a guide, made safe as one segment of a path on any system. */
export function fileNameFor(name: string): string {
  const safe = name
    .replace(/[^\p{L}\p{N}._-]+/gu, '-')
    .replace(/^[.-]+|[.-]+$/g, '')
    .slice(0, 80);
  return /^(|con|prn|aux|nul|com\d|lpt\d)$/i.test(safe) ? `${safe}_` : safe;
}
