import type { ApiEvent, ApiFailure, ApiReply } from '../engine/workbench/api/api.ts';
import type { FileContent } from '../engine/workbench/api/suite-views.ts';

export type Command =
  | 'new-run'
  | 'import-guide'
  | 'import-suite'
  | 'new-endpoint'
  | 'verify'
  | 'find'
  | 'shortcuts'
  | 'home'
  | 'guides'
  | 'suites'
  | 'endpoints'
  | 'runs'
  | 'trends'
  | 'validate'
  | 'certify'
  | 'settings';

export type EngineState =
  | { phase: 'starting' | 'ready' | 'quitting' }
  /** `restarting`: it died and is coming back. `failed`: it keeps dying, and waits for the user. */
  | { phase: 'restarting' | 'failed'; failure: ApiFailure };

export type ShellEvent = ApiEvent | { type: 'engine'; state: EngineState } | { type: 'command'; command: Command };

export type Theme = 'light' | 'dark' | 'auto';

export interface PathRequest {
  title: string;
  kind: 'file' | 'folder';
}

/** A null path: the user cancelled. */
export type Saved = { path: string | null } | { error: ApiFailure };

/** Every channel on which the window may ask something of the shell. */
export interface Channels {
  'api-call': { request: { method: string; params: unknown }; response: ApiReply };
  'engine-state': { request: null; response: EngineState };
  'engine-restart': { request: null; response: void };
  'choose-path': { request: PathRequest; response: string | null };
  'save-file': { request: FileContent; response: Saved };
  /** Takes an HTML report. */
  'save-pdf': { request: FileContent; response: Saved };
  'copy-text': { request: string; response: void };
  'set-theme': { request: Theme; response: void };
}

export type Channel = keyof Channels;

export const CHANNELS = [
  'api-call',
  'engine-state',
  'engine-restart',
  'choose-path',
  'save-file',
  'save-pdf',
  'copy-text',
  'set-theme',
] as const satisfies Channel[];

/** The one channel from the shell to the window. It carries a `ShellEvent`. */
export const EVENT_CHANNEL = 'shell-event';

export type Invokers = {
  [Name in Channel]: (request: Channels[Name]['request']) => Promise<Channels[Name]['response']>;
};

/** What the preload script gives the page, as `window.desktop`. */
export interface DesktopBridge {
  invoke: Invokers;
  subscribe(listener: (event: ShellEvent) => void): () => void;
  pathOf(file: File): string;
}
