import { existsSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { listBundledGuides } from '../../guides/bundled-guides.ts';

function bundledFolder(source: string): string | undefined {
  return listBundledGuides().find(({ name }) => name === source)?.folder;
}

/**
 * A source as the user typed it, in the form that is stored: an absolute path, or else a name. A folder that has a
 * bundled guide's name is taken for the guide, unless it is the suite that was generated from that guide.
 */
export function lastingSource(typed: string): string {
  const isNamesake = existsSync(join(typed, 'suite.json')) && bundledFolder(typed) !== undefined;
  return existsSync(typed) && !isNamesake ? resolve(typed) : typed;
}

/** A stored name means the bundled guide, whatever lies in the current folder. */
export function loadableSource(lasting: string): string {
  return bundledFolder(lasting) ?? lasting;
}
