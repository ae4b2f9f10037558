import type { ShellEvent } from '../../electron/channels.ts';
import type { ApiEvent, ApiFailure, ApiReply } from '../../engine/workbench/api/api.ts';
import type { EngineLink } from './host.ts';

const TOKEN_KEY = 'fhir-workbench-token';
const RECONNECT_MS = 2000;
const REMEDY = 'Open the address that "fhir-workbench serve" printed. It changes at each launch.';
const UNREACHABLE: ApiFailure = { problem: 'The workbench is not answering.', remedy: REMEDY };
const REFUSED: ApiFailure = { problem: 'This page does not have the token of the running workbench.', remedy: REMEDY };

/** Moves the token out of the address, where it would end up in bookmarks and screenshots. */
function takeTokenFromAddress(): boolean {
  const token = new URLSearchParams(location.hash.slice(1)).get('token');
  if (token === null) return false;
  sessionStorage.setItem(TOKEN_KEY, token);
  history.replaceState(null, '', location.pathname);
  return true;
}

async function readLines(body: ReadableStream<Uint8Array<ArrayBuffer>>, onLine: (line: string) => void): Promise<void> {
  const reader = body.pipeThrough(new TextDecoderStream()).getReader();
  let unfinished = '';
  for (let chunk = await reader.read(); !chunk.done; chunk = await reader.read()) {
    const lines = (unfinished + chunk.value).split('\n');
    unfinished = lines.pop() ?? '';
    for (const line of lines) if (line.trim()) onLine(line);
  }
}

export function connectOverLoopback(): EngineLink {
  takeTokenFromAddress();
  // Pasting a new launch's address into an open tab changes only the hash.
  window.addEventListener('hashchange', () => takeTokenFromAddress() && location.reload());
  const authorization = `Bearer ${sessionStorage.getItem(TOKEN_KEY) ?? ''}`;
  const listeners = new Set<(event: ShellEvent) => void>();
  const emit = (event: ShellEvent): void => listeners.forEach((listener) => listener(event));

  async function followEvents(): Promise<void> {
    const response = await fetch('api/events', { headers: { authorization } }).catch(() => undefined);
    if (response?.ok && response.body) {
      emit({ type: 'engine', state: { phase: 'ready' } });
      // However the stream ends, the answer is the same: say so and try again.
      await readLines(response.body, (line) => emit(JSON.parse(line) as ApiEvent)).catch(() => undefined);
    }
    const isRefused = response?.ok === false;
    emit({ type: 'engine', state: { phase: 'failed', failure: isRefused ? REFUSED : UNREACHABLE } });
    if (!isRefused) setTimeout(followEvents, RECONNECT_MS);
  }

  let isFollowing = false;
  return {
    async call(method, params) {
      try {
        const response = await fetch(`api/${method}`, {
          method: 'POST',
          headers: { authorization, 'content-type': 'application/json' },
          body: JSON.stringify(params),
        });
        return response.status === 401 ? { error: REFUSED } : ((await response.json()) as ApiReply);
      } catch {
        return { error: UNREACHABLE };
      }
    },
    subscribe(listener) {
      listeners.add(listener);
      if (!isFollowing) void followEvents();
      isFollowing = true;
      return () => void listeners.delete(listener);
    },
  };
}
