import { spawn } from 'node:child_process';
import { Services } from '../engine/workbench/services.ts';
import type { Workspace } from '../engine/workbench/workspace.ts';
import { note } from './output/terminal.ts';

const OPENERS: Partial<Record<NodeJS.Platform, string[]>> = {
  darwin: ['open'],
  win32: ['rundll32', 'url.dll,FileProtocolHandler'],
};

function openBrowser(url: string): void {
  note(`Sign in at: ${url}`);
  const [program = 'xdg-open', ...args] = OPENERS[process.platform] ?? [];
  // With no browser to start, the printed link is enough.
  spawn(program, [...args, url], { stdio: 'ignore', detached: true })
    .on('error', () => undefined)
    .unref();
}

/** The engine with a terminal for its host: no keychain, and no window to tell of events. */
export function terminalServices(workspace: Workspace): Services {
  return new Services(workspace, { emit: () => undefined, openBrowser });
}
