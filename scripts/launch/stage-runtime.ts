import { copyFileSync, linkSync, mkdirSync, readdirSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { electronIn } from './programs.ts';

/** A bare Electron runtime opens only what lies in its resources/app, so this lays one out of links. Gives its program. */
export function stageRuntime(runtime: string, appFolder: string, emptyFolder: string): string {
  for (const name of readdirSync(runtime)) {
    if (name !== 'resources' && join(runtime, name) !== electronIn(runtime))
      symlinkSync(join(runtime, name), join(emptyFolder, name));
  }
  try {
    linkSync(electronIn(runtime), electronIn(emptyFolder));
  } catch {
    copyFileSync(electronIn(runtime), electronIn(emptyFolder));
  }
  mkdirSync(join(emptyFolder, 'resources'));
  symlinkSync(appFolder, join(emptyFolder, 'resources', 'app'));
  return electronIn(emptyFolder);
}
