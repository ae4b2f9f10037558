import type { LoadProblem } from '../guide.ts';

export interface SourceFile {
  /** Relative to the source, with forward slashes. */
  path: string;
  bytes: Uint8Array;
}

export interface SourceFiles {
  files: SourceFile[];
  problems: LoadProblem[];
}

export const RESOURCE_FILE = /\.(json|xml)$/i;
export const PAGE_FILE = /\.(txt|html?|md)$/i;
export const ARCHIVE_FILE = /\.(tgz|tar\.gz|tar|zip)$/i;

/** Hidden files and what tools leave behind. */
export function isClutter(name: string): boolean {
  return (
    (name.startsWith('.') && name !== '.') ||
    ['node_modules', '__MACOSX', 'input-cache', 'package-lock.json'].includes(name)
  );
}
