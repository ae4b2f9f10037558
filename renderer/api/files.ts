import type { Saved } from '../../electron/channels.ts';
import type { FileContent } from '../../engine/workbench/api/suite-views.ts';
import { notifyDone } from '../components/notify.tsx';
import { desktop } from '../host/host.ts';
import { ApiError, call } from './call.ts';

/** A file or folder that the user dropped or picked. */
export interface Incoming {
  name: string;
  /** Undefined for a folder. */
  file?: File;
  /** Where the engine can read it. In a browser, that takes an upload. */
  path(): Promise<string>;
}

interface PlacedFile {
  path: string;
  file: File;
}

/** A larger file would freeze the editor, and does not fit one call. */
const LARGEST_TEXT_BYTES = 20 * 1024 * 1024;

function base64Of(file: File): Promise<string> {
  return new Promise((resolve, reject) => {
    const reader = new FileReader();
    reader.onload = () => resolve(String(reader.result).replace(/^data:(?:[^,]*,)?/, ''));
    reader.onerror = () => reject(reader.error);
    reader.readAsDataURL(file);
  });
}

async function upload(placed: PlacedFile[]): Promise<string> {
  if (placed.length === 0) throw new ApiError({ problem: 'The folder is empty.', remedy: 'Choose another.' });
  const files = [];
  for (const { path, file } of placed) files.push({ path, base64: await base64Of(file) });
  return (await call('files.upload', { files })).path;
}

async function filesUnder(entry: FileSystemEntry): Promise<PlacedFile[]> {
  if (entry.isFile) {
    const file = await new Promise<File>((resolve, reject) => (entry as FileSystemFileEntry).file(resolve, reject));
    return [{ path: entry.fullPath.slice(1), file }];
  }
  const reader = (entry as FileSystemDirectoryEntry).createReader();
  const found: PlacedFile[][] = [];
  for (;;) {
    const batch = await new Promise<FileSystemEntry[]>((resolve, reject) => reader.readEntries(resolve, reject));
    if (batch.length === 0) return found.flat();
    for (const child of batch) if (!child.name.startsWith('.')) found.push(await filesUnder(child));
  }
}

/** Must be called during the drop event, after which the browser empties `transfer`. */
export function droppedItems(transfer: DataTransfer): Incoming[] {
  return [...transfer.items].flatMap((item) => {
    const file = item.getAsFile();
    const entry = item.webkitGetAsEntry();
    if (!file) return [];
    const folder = entry?.isDirectory ? entry : undefined;
    const path = async (): Promise<string> =>
      desktop?.pathOf(file) || upload(folder ? await filesUnder(folder) : [{ path: file.name, file }]);
    return [{ name: file.name, file: folder ? undefined : file, path }];
  });
}

export function pickFiles(kind: 'file' | 'folder'): Promise<File[]> {
  return new Promise((resolve) => {
    const input = Object.assign(document.createElement('input'), { type: 'file', webkitdirectory: kind === 'folder' });
    input.addEventListener('change', () => resolve([...(input.files ?? [])]));
    input.addEventListener('cancel', () => resolve([]));
    input.click();
  });
}

/** Null where the user cancels. */
export async function choosePath(title: string, kind: 'file' | 'folder'): Promise<string | null> {
  if (desktop) return desktop.invoke['choose-path']({ title, kind });
  const files = await pickFiles(kind);
  return files.length === 0
    ? null
    : upload(files.map((file) => ({ path: file.webkitRelativePath || file.name, file })));
}

export async function readText(file: File): Promise<string> {
  if (file.size > LARGEST_TEXT_BYTES) {
    throw new ApiError({
      problem: `${file.name} is too large to open in the window.`,
      remedy: 'Choose a file under 20 MiB. "fhir-workbench validate" takes larger resources.',
    });
  }
  return (await call('files.decode', { name: file.name, base64: await base64Of(file) })).text;
}

function announce(saved: Saved): void {
  if ('error' in saved) throw new ApiError(saved.error);
  if (saved.path !== null) notifyDone(`Saved ${saved.path}`);
}

export async function saveFile(file: FileContent): Promise<void> {
  if (desktop) return announce(await desktop.invoke['save-file'](file));
  const bytes = Uint8Array.from(atob(file.base64), (character) => character.charCodeAt(0));
  // Never the file's own type: opened in a tab, it would share this page's origin.
  const href = URL.createObjectURL(new Blob([bytes], { type: 'application/octet-stream' }));
  Object.assign(document.createElement('a'), { href, download: file.name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

/** Does nothing in a browser, where no screen offers it. */
export async function savePdf(html: FileContent): Promise<void> {
  if (desktop) announce(await desktop.invoke['save-pdf'](html));
}
