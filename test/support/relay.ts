import { once } from 'node:events';
import { createServer, request as send } from 'node:http';
import { onTestFinished } from 'vitest';
import { loadGuide } from '../../engine/guides/load-guide.ts';
import { startSandbox } from '../../engine/sandbox/start-sandbox.ts';

export async function listenOnLoopback(handler) {
  const server = createServer(handler);
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const close = () => void server.close().closeAllConnections();
  onTestFinished(close);
  return { url: `http://127.0.0.1:${server.address().port}/fhir`, close };
}

export async function sandboxOf(guideName, faults = []) {
  const sandbox = await startSandbox(await loadGuide([guideName], { offline: true }), { faults });
  onTestFinished(() => sandbox.close());
  return sandbox;
}

/** A server in front of another. Where `intercept` returns true, it has taken the request over. */
export function relayTo(url, intercept) {
  const { host, origin } = new URL(url);
  return listenOnLoopback((request, response) => {
    if (intercept(request, response)) return;
    const options = { method: request.method, headers: { ...request.headers, host } };
    const onward = send(origin + request.url, options, (answer) =>
      answer.pipe(response.writeHead(answer.statusCode, answer.headers)),
    );
    request.pipe(onward.on('error', () => response.destroy()));
  });
}

export async function countOf(url, type) {
  return (await (await fetch(`${url}/${type}?_summary=count`)).json()).total;
}
