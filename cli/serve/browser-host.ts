import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { createServer, type IncomingMessage, type ServerResponse } from 'node:http';
import type { AddressInfo } from 'node:net';
import { LIMITS } from '../../engine/base/limits.ts';
import { codeOf, messageOf, WorkbenchError } from '../../engine/base/workbench-error.ts';
import type { ApiEvent, ApiReply } from '../../engine/workbench/api/api.ts';
import { failureOf } from '../../engine/workbench/failure.ts';
import { Workbench } from '../../engine/workbench/workbench.ts';
import type { Workspace } from '../../engine/workbench/workspace.ts';
import { hasToken, isOwnOrigin, SECURITY_HEADERS } from './guards.ts';
import { readWindowFiles } from './window-files.ts';

/** A dropped file travels as base64, which is a third larger. */
const LARGEST_CALL_BYTES = LIMITS.fileBytes * 2;

export interface BrowserHost {
  /** With the token in its fragment, which browsers send to no server. */
  url: string;
  close(): Promise<void>;
}

/** Serves the window's files and carries the API over loopback. */
export async function startBrowserHost(workspace: Workspace, port: number): Promise<BrowserHost> {
  const files = readWindowFiles();
  const token = randomBytes(32).toString('base64url');
  const listeners = new Set<ServerResponse>();
  const emit = (event: ApiEvent): void => listeners.forEach((listener) => listener.write(`${JSON.stringify(event)}\n`));
  const workbench = new Workbench(workspace, { emit, openBrowser: (url) => emit({ type: 'sign-in', url }) });

  async function route(request: IncomingMessage, response: ServerResponse): Promise<void> {
    const [path = ''] = (request.url ?? '').split('?');
    if (!isOwnOrigin(request)) return refuse(response, 403, 'The request names another host or origin.');
    if (!path.startsWith('/api/')) {
      const file = files.get(path);
      return file
        ? void response.writeHead(200, { 'content-type': file.type }).end(file.bytes)
        : refuse(response, 404, 'There is no such page.');
    }
    if (!hasToken(request, token)) return refuse(response, 401, 'The token is missing, or is of an earlier launch.');
    if (path === '/api/events') {
      listeners.add(response.on('close', () => listeners.delete(response)));
      return response.writeHead(200, { 'content-type': 'application/x-ndjson' }).flushHeaders();
    }
    if (request.method !== 'POST') return refuse(response, 405, 'The API takes only POST.');
    answer(response, 200, await workbench.reply(path.slice('/api/'.length), await readParams(request)));
  }

  const server = createServer((request, response) => {
    response.setHeaders(SECURITY_HEADERS);
    route(request, response).catch((error: unknown) => answer(response, 400, { error: failureOf(error) }));
  });
  await once(server.listen(port, '127.0.0.1'), 'listening').catch((error: unknown) => {
    const cause = codeOf(error) === 'EADDRINUSE' ? 'it is in use' : messageOf(error);
    throw new WorkbenchError(
      `Port ${port} cannot be used: ${cause}.`,
      'Choose another with --port, or 0 for a free one.',
    );
  });
  return {
    url: `http://127.0.0.1:${(server.address() as AddressInfo).port}/#token=${token}`,
    close: async () => {
      server.close().closeAllConnections();
      await workbench.close();
    },
  };
}

function answer(response: ServerResponse, status: number, reply: ApiReply): void {
  const body = JSON.stringify(reply);
  response.writeHead(status, { 'content-type': 'application/json' }).end(body);
}

function refuse(response: ServerResponse, status: number, problem: string): void {
  answer(response, status, { error: { problem, remedy: 'Open the URL that the workbench printed when it started.' } });
}

async function readParams(request: IncomingMessage): Promise<unknown> {
  const chunks: Buffer[] = [];
  let size = 0;
  for await (const chunk of request as AsyncIterable<Buffer>) {
    size += chunk.length;
    if (size > LARGEST_CALL_BYTES) chunks.length = 0;
    else chunks.push(chunk);
  }
  if (size > LARGEST_CALL_BYTES) throw new WorkbenchError('That is too large to upload.', 'Type its path instead.');
  try {
    return JSON.parse(Buffer.concat(chunks).toString('utf8') || '{}');
  } catch (error) {
    throw new WorkbenchError(
      `The request is not JSON (${messageOf(error)}).`,
      "Send the method's parameters as a JSON object.",
    );
  }
}
