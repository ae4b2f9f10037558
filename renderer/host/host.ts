import type { DesktopBridge, ShellEvent } from '../../electron/channels.ts';
import type { ApiReply } from '../../engine/workbench/api/api.ts';
import { connectOverLoopback } from './loopback.ts';

declare global {
  interface Window {
    desktop?: DesktopBridge;
  }
}

/** Undefined in the browser mode. */
export const desktop: DesktopBridge | undefined = window.desktop;

export interface EngineLink {
  call(method: string, params: unknown): Promise<ApiReply>;
  subscribe(listener: (event: ShellEvent) => void): () => void;
}

export const engine: EngineLink = desktop
  ? { call: (method, params) => desktop.invoke['api-call']({ method, params }), subscribe: desktop.subscribe }
  : connectOverLoopback();

export function copyText(text: string): Promise<void> {
  return desktop ? desktop.invoke['copy-text'](text) : navigator.clipboard.writeText(text);
}
