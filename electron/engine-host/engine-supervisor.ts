import type { ApiFailure, ApiReply } from '../../engine/workbench/api/api.ts';
import type { FromEngine, ShellRequest, ToEngine } from '../../engine/workbench/api/shell-protocol.ts';
import type { EngineState, ShellEvent } from '../channels.ts';
import type { ChildListeners, EngineChild } from './engine-child.ts';

/** So many deaths within the window, and restarting is left to the user. */
const CRASH_LOOP = { deaths: 3, windowMs: 60_000 };
const SHUTDOWN_PATIENCE_MS = 60_000;
const KEPT_OUTPUT_CHARACTERS = 4000;

interface SupervisorParts {
  spawn(listeners: ChildListeners): EngineChild;
  serve(request: ShellRequest): Promise<string | boolean | undefined>;
  emit(event: ShellEvent): void;
}

/** Keeps the engine's process alive, and sees that every call gets an answer. */
export class EngineSupervisor {
  readonly #parts: SupervisorParts;
  readonly #pending = new Map<number, (reply: ApiReply) => void>();
  #state: EngineState = { phase: 'starting' };
  #child: EngineChild | undefined;
  #unsent: ToEngine[] = [];
  #isListening = false;
  #deaths: number[] = [];
  #errorOutput = '';
  #lastId = 0;
  #onStopped: (() => void) | undefined;

  constructor(parts: SupervisorParts) {
    this.#parts = parts;
  }

  get state(): EngineState {
    return this.#state;
  }

  start(): void {
    if (this.#child || this.#state.phase === 'quitting') return;
    if (this.#state.phase === 'failed') {
      this.#deaths = [];
      this.#enter({ phase: 'restarting', failure: this.#state.failure });
    }
    this.#errorOutput = '';
    this.#child = this.#parts.spawn({
      onMessage: (message) => this.#receive(message),
      onExit: (how) => this.#afterExit(how),
      onErrorOutput: (text) => {
        console.error(text.trimEnd());
        this.#errorOutput = (this.#errorOutput + text).slice(-KEPT_OUTPUT_CHARACTERS);
      },
    });
  }

  call(method: string, params: unknown): Promise<ApiReply> {
    if (this.#state.phase === 'failed') return Promise.resolve({ error: this.#state.failure });
    const id = ++this.#lastId;
    return new Promise((resolve) => {
      this.#pending.set(id, resolve);
      this.#send({ type: 'call', id, method, params });
    });
  }

  /** Lets the engine cancel its runs and delete what they made. */
  async stop(): Promise<void> {
    const child = this.#child;
    this.#enter({ phase: 'quitting' });
    if (!child) return;
    const timer = setTimeout(() => child.kill(), SHUTDOWN_PATIENCE_MS);
    await new Promise<void>((resolve) => {
      this.#onStopped = resolve;
      this.#send({ type: 'shutdown' });
    });
    clearTimeout(timer);
  }

  #send(message: ToEngine): void {
    if (this.#isListening) this.#child?.send(message);
    else this.#unsent.push(message);
  }

  #enter(state: EngineState): void {
    this.#state = state;
    this.#parts.emit({ type: 'engine', state });
  }

  #receive(message: FromEngine): void {
    switch (message.type) {
      case 'ready':
        this.#isListening = true;
        for (const waiting of this.#unsent.splice(0)) this.#send(waiting);
        if (this.#state.phase !== 'quitting') this.#enter({ phase: 'ready' });
        return;
      case 'reply':
        this.#pending.get(message.id)?.(message.reply);
        this.#pending.delete(message.id);
        return;
      case 'event':
        return this.#parts.emit(message.event);
      case 'shell-request':
        return void this.#answer(message.id, message.request);
    }
  }

  async #answer(id: number, request: ShellRequest): Promise<void> {
    const asker = this.#child;
    const outcome = await this.#parts.serve(request).then(
      (value) => ({ value }),
      (error: unknown) => ({ error: error instanceof Error ? error.message : String(error) }),
    );
    if (asker === this.#child) asker?.send({ type: 'shell-reply', id, ...outcome });
  }

  #afterExit(how: string): void {
    this.#child = undefined;
    this.#isListening = false;
    this.#unsent = [];
    const failure = this.#describeDeath(how);
    for (const resolve of this.#pending.values()) resolve({ error: failure });
    this.#pending.clear();
    if (this.#state.phase === 'quitting') return this.#onStopped?.();

    const now = Date.now();
    this.#deaths = [...this.#deaths.filter((time) => now - time < CRASH_LOOP.windowMs), now];
    if (this.#deaths.length >= CRASH_LOOP.deaths) return this.#enter({ phase: 'failed', failure });
    this.#enter({ phase: 'restarting', failure });
    this.start();
  }

  #describeDeath(how: string): ApiFailure {
    const lastWords = this.#errorOutput.split('\n').findLast((line) => /^\w*error\b/i.test(line));
    return {
      problem: `The engine stopped (${how}).${lastWords ? ` ${lastWords}` : ''}`,
      remedy: 'Stored results are safe. A run that was under way shows as interrupted: clean up after it under Runs.',
    };
  }
}
