import { once } from 'node:events';
import { createServer, type IncomingMessage, type ServerResponse } from 'node:http';
import { createServer as createSecureServer, type ServerOptions } from 'node:https';
import type { AddressInfo } from 'node:net';
import { text } from 'node:stream/consumers';
import { onTestFinished } from 'vitest';
import type { EndpointSecrets, EndpointSettings } from '../../engine/client/endpoint-settings.ts';
import { type ClientOptions, FhirClient } from '../../engine/client/fhir-client.ts';

export interface Seen {
  method: string;
  url: string;
  headers: IncomingMessage['headers'];
  body: string;
}

export type Handler = (request: Seen, response: ServerResponse, count: number) => unknown;

export const STATEMENT = {
  resourceType: 'CapabilityStatement',
  fhirVersion: '4.0.1',
  rest: [{ mode: 'server', resource: [{ type: 'Patient', interaction: [{ code: 'search-type' }] }] }],
};

export function answer(response: ServerResponse, status: number, body: unknown = {}, headers = {}) {
  response.writeHead(status, { 'content-type': 'application/fhir+json', ...headers });
  response.end(typeof body === 'string' || body instanceof Buffer ? body : JSON.stringify(body));
}

/** A server on loopback that records what it is sent, and stops when the test ends. */
export async function localServer(handler: Handler, tls?: ServerOptions) {
  const seen: Seen[] = [];
  const listener = async (request: IncomingMessage, response: ServerResponse) => {
    const body = await text(request).catch(() => '');
    seen.push({ method: request.method!, url: request.url!, headers: request.headers, body });
    await handler(seen.at(-1)!, response, seen.length);
  };
  const server = tls ? createSecureServer(tls, listener) : createServer(listener);
  let connections = 0;
  server.on('connection', () => (connections += 1));
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const stop = () => {
    server.close();
    server.closeAllConnections();
  };
  onTestFinished(stop);
  const origin = `${tls ? 'https' : 'http'}://127.0.0.1:${(server.address() as AddressInfo).port}`;
  return { server, origin, url: `${origin}/fhir`, seen, stop, connections: () => connections };
}

export function clientOf(
  url: string,
  settings: Partial<EndpointSettings> = {},
  secrets: EndpointSecrets = {},
  options: ClientOptions = {},
) {
  const client = new FhirClient({ url, auth: { mode: 'none' }, allowWrites: true, ...settings }, secrets, {
    environment: {},
    ...options,
  });
  onTestFinished(() => client.close());
  return client;
}

export const get = (url: string) => ({ label: 'Read', method: 'GET', url });
export const post = (url: string, body = '{}') => ({ label: 'Create', method: 'POST', url, body });
