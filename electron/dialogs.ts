import { writeFile } from 'node:fs/promises';
import { basename, extname } from 'node:path';
import { dialog, type BrowserWindow } from 'electron';
import type { PathRequest, Saved } from './channels.ts';

export async function choosePath(window: BrowserWindow, { title, kind }: PathRequest): Promise<string | null> {
  const properties = [kind === 'file' ? ('openFile' as const) : ('openDirectory' as const)];
  return (await dialog.showOpenDialog(window, { title, properties })).filePaths[0] ?? null;
}

/** The page suggests a name; only the user picks the place. */
export async function saveAs(
  window: BrowserWindow,
  name: string,
  makeContent: () => Uint8Array | Promise<Uint8Array>,
): Promise<Saved> {
  const extension = extname(name).slice(1);
  const { canceled, filePath } = await dialog.showSaveDialog(window, {
    defaultPath: basename(name),
    filters: extension ? [{ name: extension.toUpperCase(), extensions: [extension] }] : [],
  });
  if (canceled || !filePath) return { path: null };
  try {
    await writeFile(filePath, await makeContent());
    return { path: filePath };
  } catch (error) {
    const cause = error instanceof Error ? error.message : String(error);
    return {
      error: {
        problem: `${filePath} could not be saved: ${cause}`,
        remedy: 'Choose another folder, or free some space.',
      },
    };
  }
}
