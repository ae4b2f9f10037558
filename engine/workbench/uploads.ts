import { hash } from 'node:crypto';
import { join } from 'node:path';
import { WorkbenchError } from '../base/workbench-error.ts';
import type { Workspace } from './workspace.ts';
import { writeWhole } from './files.ts';

/** Gives the one file or folder that was dropped, or else the folder that holds them all. */
export function storeUpload(workspace: Workspace, files: { path: string; base64: string }[]): string {
  const entries = files.map(({ path, base64 }) => ({ segments: segmentsOf(path), base64 }));
  const folder = workspace.path('uploads', hash('sha256', JSON.stringify(entries)).slice(0, 16));
  for (const { segments, base64 } of entries) writeWhole(join(folder, ...segments), [Buffer.from(base64, 'base64')]);
  const [top = '', ...others] = new Set(entries.map(({ segments }) => segments[0]));
  return others.length === 0 ? join(folder, top) : folder;
}

function segmentsOf(path: string): string[] {
  const segments = path.split(/[\\/]/).filter((segment) => segment !== '' && segment !== '.');
  if (segments.length === 0 || segments.some((segment) => /^[. ]+$|[:\p{Cc}]/u.test(segment))) {
    throw new WorkbenchError(`"${path}" cannot be the name of an uploaded file.`, 'Rename it and drop it again.');
  }
  return segments;
}
