import { existsSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';

function findPackageRoot(folder: string): string {
  const isRoot = existsSync(join(folder, 'package.json')) || dirname(folder) === folder;
  return isRoot ? folder : findPackageRoot(dirname(folder));
}

/** A path inside the installed package, the same whether the code runs from source or from the bundle. */
export function installedPath(...segments: string[]): string {
  return join(findPackageRoot(import.meta.dirname), ...segments);
}

export function workbenchVersion(): string {
  return (JSON.parse(readFileSync(installedPath('package.json'), 'utf8')) as { version: string }).version;
}
