import { Menu, shell, type MenuItemConstructorOptions } from 'electron';
import type { Command } from './channels.ts';
import { dataFolder } from './locations.ts';

const SEPARATOR: MenuItemConstructorOptions = { type: 'separator' };

export function installMenu(send: (command: Command) => void): void {
  const isMac = process.platform === 'darwin';
  const item = (label: string, command: Command, key?: string): MenuItemConstructorOptions => ({
    id: command,
    label,
    accelerator: key && `CmdOrCtrl+${key}`,
    click: () => send(command),
  });
  const template: MenuItemConstructorOptions[] = [
    ...(isMac ? [{ role: 'appMenu' as const }] : []),
    {
      label: '&File',
      submenu: [
        item('New Run…', 'new-run', 'Enter'),
        item('New Endpoint…', 'new-endpoint'),
        SEPARATOR,
        item('Import Guide…', 'import-guide', 'O'),
        item('Import Suite or TestScript…', 'import-suite', 'Shift+O'),
        item('Verify Evidence Archive…', 'verify'),
        SEPARATOR,
        item('Settings', 'settings', ','),
        SEPARATOR,
        { role: isMac ? 'close' : 'quit' },
      ],
    },
    { role: 'editMenu' },
    {
      label: '&View',
      submenu: [
        item('Home', 'home', '1'),
        item('Guides', 'guides', '2'),
        item('Suites', 'suites', '3'),
        item('Endpoints', 'endpoints', '4'),
        item('Runs', 'runs', '5'),
        item('Trends', 'trends', '6'),
        item('Validate', 'validate', '7'),
        item('Certify', 'certify', '8'),
        SEPARATOR,
        item('Search This List', 'find', 'F'),
        SEPARATOR,
        { role: 'resetZoom' },
        { role: 'zoomIn' },
        { role: 'zoomOut' },
        { role: 'togglefullscreen' },
      ],
    },
    { role: 'windowMenu' },
    {
      role: 'help',
      submenu: [
        item('Keyboard Shortcuts', 'shortcuts', '/'),
        { label: 'Open Data Folder', click: () => void shell.openPath(dataFolder()) },
        ...(isMac ? [] : [{ role: 'about' as const }]),
      ],
    },
  ];
  Menu.setApplicationMenu(Menu.buildFromTemplate(template));
}
