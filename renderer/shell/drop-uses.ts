import { readText, type Incoming } from '../api/files.ts';
import { ApiError } from '../api/call.ts';
import { navigate, type Screen } from './route.ts';
import type { Shell } from './shell-context.ts';

export interface DropUse {
  /** The screen on which a drop means this without asking. */
  screen: Screen;
  label: string;
  apply(items: Incoming[], shell: Shell): Promise<void>;
}

function onlyItem([first, ...others]: Incoming[]): Incoming {
  if (first && others.length === 0) return first;
  throw new ApiError({ problem: 'Several items were dropped.', remedy: 'Drop one at a time.' });
}

export const DROP_USES: DropUse[] = [
  {
    screen: 'guides',
    label: 'Import as a guide',
    async apply(items, { openDialog }) {
      openDialog({ kind: 'import-guide', sources: await Promise.all(items.map((item) => item.path())) });
    },
  },
  {
    screen: 'suites',
    label: 'Import as a suite or TestScript',
    async apply(items, { openDialog }) {
      openDialog({ kind: 'import-suite', path: await onlyItem(items).path() });
    },
  },
  {
    screen: 'validate',
    label: 'Validate as a resource',
    async apply(items, { changeDraft }) {
      const { name, file } = onlyItem(items);
      if (!file) throw new ApiError({ problem: `${name} is a folder.`, remedy: 'Drop a JSON or XML file.' });
      changeDraft({ text: await readText(file) });
      navigate('validate');
    },
  },
  {
    screen: 'certify',
    label: 'Verify as an evidence archive',
    async apply(items, { openDialog }) {
      openDialog({ kind: 'verify', path: await onlyItem(items).path() });
    },
  },
];
