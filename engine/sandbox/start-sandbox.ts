import { once } from 'node:events';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { codeOf, messageOf, WorkbenchError } from '../base/workbench-error.ts';
import type { Resource } from '../fhir/json-value.ts';
import type { Guide } from '../guides/guide.ts';
import { createSandbox } from './create-sandbox.ts';
import { faultsNamed } from './faults.ts';
import { BASE_PATH } from './http/read-request.ts';
import { serveRequest } from './http/serve-request.ts';
import { preload } from './preload.ts';

/** Room for a search that lists hundreds of ids. */
const HEADER_BYTES = 64 * 1024;

export interface SandboxOptions {
  /** A free one unless given. */
  port?: number;
  /** Names from `FAULTS`. */
  faults?: readonly string[];
  /** Stored under their own ids before the first request, without validation. */
  preload?: readonly Resource[];
}

export interface RunningSandbox {
  /** The FHIR base URL. */
  url: string;
  close(): Promise<void>;
}

/** Starts a FHIR server on loopback that enforces the guide and keeps its data in memory. */
export async function startSandbox(guide: Guide, options: SandboxOptions = {}): Promise<RunningSandbox> {
  const { port = 0, faults = [] } = options;
  const sandbox = createSandbox(guide, faultsNamed(faults));
  preload(sandbox, options.preload ?? []);
  // An idle connection stays open, because a client that reuses one just as it closes sees a reset.
  const server = createServer({ maxHeaderSize: HEADER_BYTES, keepAliveTimeout: 0 }, (request, response) => {
    void serveRequest(sandbox, request, response);
  });
  try {
    await once(server.listen(port, '127.0.0.1'), 'listening');
  } catch (error) {
    const cause = codeOf(error) === 'EADDRINUSE' ? 'it is in use' : messageOf(error).replace(/\.$/, '');
    const problem = `The sandbox cannot listen on port ${port}: ${cause}.`;
    throw new WorkbenchError(problem, 'Choose another port, or 0 for a free one.', { cause: error });
  }
  return {
    url: `http://127.0.0.1:${(server.address() as AddressInfo).port}${BASE_PATH}`,
    close: () => new Promise((resolve) => server.close(() => resolve()).closeAllConnections()),
  };
}
