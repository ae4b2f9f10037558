import type { ApiEvent, ApiReply } from './api.ts';

/** What the engine needs from the desktop shell. A keychain value is opaque text. */
export type ShellRequest =
  | { action: 'keychain-available' }
  | { action: 'keychain-read'; key: string }
  | { action: 'keychain-write'; key: string; value: string }
  | { action: 'keychain-remove'; key: string }
  | { action: 'open-browser'; url: string };

/** Messages between the desktop shell and the engine's process, over `parentPort` or Node's IPC channel. */
export type ToEngine =
  | { type: 'call'; id: number; method: string; params: unknown }
  | { type: 'shell-reply'; id: number; value?: string | boolean; error?: string }
  /** Cancels any run, deletes what it made, closes the database and exits. */
  | { type: 'shutdown' };

export type FromEngine =
  | { type: 'ready' }
  | { type: 'reply'; id: number; reply: ApiReply }
  | { type: 'event'; event: ApiEvent }
  | { type: 'shell-request'; id: number; request: ShellRequest };
