import { createRequire } from 'node:module';

/** Loads a library on first use, synchronously, so that a process which never needs it does not wait for it. */
export function lazyModule<Exports>(name: string): () => Exports {
  let loaded: Exports | undefined;
  return () => (loaded ??= createRequire(import.meta.url)(name) as Exports);
}
