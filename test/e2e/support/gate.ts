import { once } from 'node:events';
import { createServer, request as forward } from 'node:http';
import { onTestFinished } from 'vitest';

/** Passes requests on to a server, but holds all after the first few until it is opened: a run caught half-way. */
export async function startGate(serverUrl, freeRequests) {
  const target = new URL(serverUrl);
  let opening = Promise.withResolvers();
  const authorizations = new Set();
  let requests = 0;
  const gate = createServer(async (request, response) => {
    authorizations.add(request.headers.authorization);
    if ((requests += 1) > freeRequests) await opening.promise;
    const { method, url: path, headers } = request;
    const onward = forward(target, { method, path, headers: { ...headers, host: target.host } }, (answer) => {
      if (answer.headers.location) answer.headers.location = answer.headers.location.replace(target.host, headers.host);
      answer.pipe(response.writeHead(answer.statusCode, answer.headers));
    });
    request.pipe(onward.on('error', () => response.destroy()));
  });
  await once(gate.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => gate.close().closeAllConnections());
  return {
    url: `http://127.0.0.1:${gate.address().port}${target.pathname}`,
    open: () => opening.resolve(),
    shut: () => (opening = Promise.withResolvers()),
    authorizations,
  };
}
