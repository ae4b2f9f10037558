import type { ApiEvent } from './api/api.ts';

export interface Keychain {
  read(key: string): Promise<string | undefined>;
  write(key: string, value: string): Promise<void>;
  remove(key: string): Promise<void>;
}

/** What a front end lends the engine. */
export interface Host {
  emit(event: ApiEvent): void;
  /** Shows the sign-in page of a SMART launch. */
  openBrowser(url: string): void | Promise<void>;
  /** Undefined where the system has none. Asked only when a secret is at stake, as it may prompt the user. */
  keychain?(): Promise<Keychain | undefined>;
}
