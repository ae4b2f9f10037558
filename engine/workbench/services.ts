import { Database } from '../history/database.ts';
import { SecretStore } from './endpoints/secret-store.ts';
import type { Host } from './host.ts';
import { Jobs } from './jobs.ts';
import type { Workspace } from './workspace.ts';

/** What the parts of one open workbench share. */
export class Services {
  readonly workspace: Workspace;
  readonly host: Host;
  readonly secrets: SecretStore;
  readonly jobs: Jobs;
  #database: Database | undefined;

  constructor(workspace: Workspace, host: Host) {
    this.workspace = workspace;
    this.host = host;
    this.secrets = new SecretStore(host);
    this.jobs = new Jobs(host);
  }

  /** Opened on first use, so that a damaged file is reported by the call that needs it and the rest still works. */
  get database(): Database {
    return (this.#database ??= new Database(this.workspace.path('history.db')));
  }

  [Symbol.asyncDispose](): Promise<void> {
    return this.close();
  }

  async close(): Promise<void> {
    await this.jobs.cancelAll();
    this.#database?.close();
    this.#database = undefined;
  }
}
