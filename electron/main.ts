import { mkdirSync } from 'node:fs';
import { join } from 'node:path';
import { app, dialog, safeStorage, session } from 'electron';
import { declareAppProtocol, serveRenderer } from './app-protocol.ts';
import { EVENT_CHANNEL, type ShellEvent } from './channels.ts';
import { spawnEngine } from './engine-host/engine-child.ts';
import { EngineSupervisor } from './engine-host/engine-supervisor.ts';
import { serveShellRequest } from './engine-host/shell-requests.ts';
import { answerWindow } from './ipc.ts';
import { Keychain } from './keychain.ts';
import { builtFile, dataFolder, engineScript } from './locations.ts';
import { installMenu } from './menu.ts';
import { quitAfterCleanUp } from './quitting.ts';
import { confineAllPages, confineSession } from './security.ts';
import { bringToFront, openWindow } from './window.ts';

function openWorkbench(): void {
  confineSession(session.defaultSession);
  serveRenderer(builtFile('renderer'));
  const window = openWindow();
  const liveRuns = new Set<number>();
  const emit = (event: ShellEvent): void => {
    if (event.type === 'engine') liveRuns.clear();
    if (event.type === 'run') liveRuns[event.run.state === 'running' ? 'add' : 'delete'](event.run.id);
    if (!window.isDestroyed()) window.webContents.send(EVENT_CHANNEL, event);
  };
  const keychain = new Keychain(join(app.getPath('userData'), 'secrets'), safeStorage, process.platform);
  const engine = new EngineSupervisor({
    spawn: (listeners) => spawnEngine(engineScript(), dataFolder(), listeners),
    serve: (request) => serveShellRequest(request, keychain),
    emit,
  });
  answerWindow(window, engine);
  installMenu((command) => emit({ type: 'command', command }));
  quitAfterCleanUp(window, engine, () => liveRuns.size > 0);
  app.on('second-instance', () => bringToFront(window));
  engine.start();
}

async function launch(): Promise<void> {
  const ownFolder = join(dataFolder(), 'desktop');
  mkdirSync(ownFolder, { recursive: true, mode: 0o700 });
  app.setName('FHIR Workbench');
  app.setPath('userData', ownFolder);
  // The lock lies in `userData`, so there is one instance for each data folder.
  if (!app.requestSingleInstanceLock()) return app.quit();
  declareAppProtocol();
  confineAllPages();
  await app.whenReady();
  openWorkbench();
}

launch().catch((error: unknown) => {
  dialog.showErrorBox(
    'FHIR Workbench could not start',
    `${String(error)}\n\nCheck that ${dataFolder()} can be written to, or set FHIR_WORKBENCH_HOME to a folder that can.`,
  );
  app.exit(2);
});
