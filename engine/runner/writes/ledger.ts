import { randomBytes, randomInt } from 'node:crypto';
import type { CreatedResource } from '../../results/result.ts';

/** A resource that is, or may be, still on the server. */
export interface Leftover extends CreatedResource {
  reason: string;
}

export interface LedgerHooks {
  onCreated?: (resource: CreatedResource) => void;
  onDeleted?: (resource: CreatedResource) => void;
}

function keyOf({ baseUrl, type, id }: CreatedResource): string {
  return `${baseUrl}/${type}/${id}`;
}

/** What one run has created, and so may change and must delete. */
export class Ledger {
  /** Twelve hexadecimal digits, the first a letter. Data that holds them comes from this run. */
  readonly token = 'abcdef'.charAt(randomInt(6)) + randomBytes(6).toString('hex').slice(1);
  /** Resources that the run may have made, but that it cannot prove to be its own. They are never deleted. */
  readonly doubtful: Leftover[] = [];
  /** By base URL, whether each create that was checked by a read did name a new resource. */
  readonly truthful = new Map<string, boolean>();
  readonly #owned = new Set<string>();
  readonly #present = new Map<string, CreatedResource>();
  readonly #hooks: LedgerHooks;

  constructor(hooks: LedgerHooks = {}) {
    this.#hooks = hooks;
  }

  owns(resource: CreatedResource): boolean {
    return this.#owned.has(keyOf(resource));
  }

  created(resource: CreatedResource): void {
    const key = keyOf(resource);
    if (this.#present.has(key)) return;
    this.#owned.add(key);
    this.#present.set(key, resource);
    this.#hooks.onCreated?.(resource);
  }

  deleted(resource: CreatedResource): void {
    if (this.#present.delete(keyOf(resource))) this.#hooks.onDeleted?.(resource);
  }

  /** Oldest first. */
  present(): CreatedResource[] {
    return [...this.#present.values()];
  }
}
