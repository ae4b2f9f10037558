import { app, dialog, type BrowserWindow } from 'electron';
import type { EngineSupervisor } from './engine-host/engine-supervisor.ts';

async function confirmCancellingRuns(window: BrowserWindow): Promise<boolean> {
  const { response } = await dialog.showMessageBox(window, {
    type: 'question',
    message: 'A run is still going on.',
    detail: 'Quitting cancels it, keeps its results so far and deletes what it created on the server.',
    buttons: ['Keep Running', 'Cancel Run and Quit'],
    defaultId: 0,
    cancelId: 0,
  });
  return response === 1;
}

/** Closing the window quits. The window stays, and says why, until the engine has cleaned up. */
export function quitAfterCleanUp(window: BrowserWindow, engine: EngineSupervisor, isRunning: () => boolean): void {
  let phase: 'open' | 'closing' | 'clean' = 'open';
  const cleanUpAndQuit = async (): Promise<void> => {
    phase = 'closing';
    if (isRunning() && !(await confirmCancellingRuns(window))) {
      phase = 'open';
      return;
    }
    await engine.stop();
    phase = 'clean';
    app.quit();
  };
  const holdBack = (event: { preventDefault(): void }): void => {
    if (phase === 'clean') return;
    event.preventDefault();
    if (phase === 'open') void cleanUpAndQuit();
  };
  window.on('close', holdBack);
  app.on('before-quit', holdBack);
}
