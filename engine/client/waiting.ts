import { setTimeout as sleep } from 'node:timers/promises';

/** Stops waiting as soon as the signal fires, whether or not the work notices. Rejects with the signal's reason. */
export function untilAborted<Value>(work: Promise<Value>, signal: AbortSignal): Promise<Value> {
  return new Promise((resolve, reject) => {
    const stop = (): void => reject(signal.reason);
    if (signal.aborted) stop();
    else signal.addEventListener('abort', stop, { once: true });
    work.then(resolve, reject).finally(() => signal.removeEventListener('abort', stop));
  });
}

/** Rejects with the signal's own reason, which Node's timer would wrap. */
export function pause(milliseconds: number, signal: AbortSignal): Promise<void> {
  return untilAborted(sleep(milliseconds, undefined, { signal }), signal).catch(() => signal.throwIfAborted());
}
