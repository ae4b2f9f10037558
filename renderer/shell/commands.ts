import { useHotkeys } from '@mantine/hooks';
import type { Command } from '../../electron/channels.ts';
import { useShellEvent } from '../api/hooks.ts';
import { navigate } from './route.ts';
import type { ShellDialog } from './shell-context.ts';

/** Each key goes with Ctrl, or Command on a Mac. The desktop's menus show the same ones. */
export const SHORTCUTS: { command: Command; key: string; label: string }[] = [
  { command: 'new-run', key: 'Enter', label: 'New run' },
  { command: 'import-guide', key: 'O', label: 'Import a guide' },
  { command: 'import-suite', key: 'Shift+O', label: 'Import a suite or TestScript' },
  { command: 'find', key: 'F', label: 'Search this list' },
  { command: 'home', key: '1', label: 'Home' },
  { command: 'guides', key: '2', label: 'Guides' },
  { command: 'suites', key: '3', label: 'Suites' },
  { command: 'endpoints', key: '4', label: 'Endpoints' },
  { command: 'runs', key: '5', label: 'Runs' },
  { command: 'trends', key: '6', label: 'Trends' },
  { command: 'validate', key: '7', label: 'Validate' },
  { command: 'certify', key: '8', label: 'Certify' },
  { command: 'settings', key: ',', label: 'Settings' },
  { command: 'shortcuts', key: '/', label: 'These shortcuts' },
];

export function useCommands(openDialog: (dialog: ShellDialog) => void): void {
  /** Says whether it did anything. */
  function perform(command: Command): boolean {
    // A slip of the finger must not throw away a half-filled form.
    if (document.querySelector('[role=dialog]')) return false;
    switch (command) {
      case 'find': {
        const search = document.querySelector<HTMLInputElement>('input[type=search]');
        search?.focus();
        return search !== null;
      }
      case 'new-endpoint':
        navigate('endpoints', { id: 'new' });
        return true;
      case 'new-run':
      case 'import-guide':
      case 'import-suite':
      case 'verify':
      case 'shortcuts':
        openDialog({ kind: command });
        return true;
      default:
        navigate(command);
        return true;
    }
  }

  useShellEvent((event) => event.type === 'command' && perform(event.command));
  useHotkeys(
    SHORTCUTS.map(({ command, key }) => [
      `mod+${key}`,
      (event) => !event.defaultPrevented && perform(command) && event.preventDefault(),
      { preventDefault: false },
    ]),
    [],
    true,
  );
}
