import { WorkbenchError } from '../base/workbench-error.ts';
import type { Host } from './host.ts';

export interface Job {
  signal?: AbortSignal;
  progress?(message: string, done?: number, total?: number): void;
}

/** Long work that the user can follow and cancel. */
export class Jobs {
  readonly #host: Host;
  readonly #active = new Map<AbortController, { id: string | undefined; ended: Promise<unknown> }>();

  constructor(host: Host) {
    this.#host = host;
  }

  async run<Value>(id: string | undefined, work: (job: Required<Job>) => Promise<Value>): Promise<Value> {
    const controller = new AbortController();
    const running = work({
      signal: controller.signal,
      progress: (message, done, total) => id && this.#host.emit({ type: 'job', jobId: id, message, done, total }),
    });
    this.#active.set(controller, { id, ended: running.catch(() => undefined) });
    try {
      return await running;
    } catch (error) {
      throw controller.signal.aborted
        ? new WorkbenchError('That was cancelled.', 'Start it again when you wish.')
        : error;
    } finally {
      this.#active.delete(controller);
    }
  }

  /** False if there is no such job in this process. */
  cancel(id: string): boolean {
    const matching = [...this.#active].filter(([, job]) => job.id === id);
    for (const [controller] of matching) controller.abort();
    return matching.length > 0;
  }

  /** Waits for each to wind up, which for a run includes deleting what it made. */
  async cancelAll(): Promise<void> {
    while (this.#active.size > 0) {
      for (const controller of this.#active.keys()) controller.abort();
      await Promise.all([...this.#active.values()].map(({ ended }) => ended));
    }
  }
}
