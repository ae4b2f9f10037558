import { join } from 'node:path';
import { app, BrowserWindow, Menu, nativeTheme, screen } from 'electron';
import { APP_URL } from './app-protocol.ts';
import { builtFile } from './locations.ts';
import { readWindowState, writeWindowState } from './window-state.ts';

export function openWindow(): BrowserWindow {
  const stateFile = join(app.getPath('userData'), 'window-state.json');
  const workAreas = screen.getAllDisplays().map((display) => display.workArea);
  const state = readWindowState(stateFile, workAreas);
  const window = new BrowserWindow({
    ...(state?.bounds ?? { width: 1280, height: 840 }),
    minWidth: 1000,
    minHeight: 620,
    title: app.name,
    icon: builtFile('electron', 'icon.png'),
    backgroundColor: nativeTheme.shouldUseDarkColors ? '#171a21' : '#ffffff',
    webPreferences: {
      preload: builtFile('electron', 'preload.cjs'),
      contextIsolation: true,
      sandbox: true,
      nodeIntegration: false,
      spellcheck: false,
    },
  });
  if (state?.isMaximized) window.maximize();
  window.on('close', () => writeWindowState(stateFile, window));
  window.webContents.on('context-menu', (_, { isEditable, selectionText }) => {
    if (!isEditable && !selectionText) return;
    const roles = isEditable ? (['cut', 'copy', 'paste', 'selectAll'] as const) : (['copy'] as const);
    Menu.buildFromTemplate(roles.map((role) => ({ role }))).popup({ window });
  });
  // The page holds nothing that the engine has not stored.
  window.webContents.on('render-process-gone', (_, { reason }) => {
    if (reason === 'crashed' || reason === 'oom' || reason === 'killed') window.webContents.reload();
  });
  void window.loadURL(APP_URL);
  return window;
}

export function bringToFront(window: BrowserWindow): void {
  if (window.isMinimized()) window.restore();
  window.show();
  window.focus();
}
