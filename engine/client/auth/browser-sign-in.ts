import { once } from 'node:events';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { messageOf } from '../../base/workbench-error.ts';
import { untilAborted } from '../waiting.ts';
import { type OAuthContext, tokenError } from './oauth-context.ts';

const SIGN_IN_MINUTES = 5;
const CALLBACK_PATH = '/callback';

export interface SignIn {
  redirectUri: string;
  parameters: URLSearchParams;
}

/** Opens the authorisation URL in the browser and waits on loopback for the redirect that carries its `state`. */
export async function signInWithBrowser(context: OAuthContext, authorizeUrl: URL, port: number): Promise<SignIn> {
  const { openBrowser, signal } = context;
  if (!openBrowser) {
    throw tokenError(
      'A SMART launch needs a browser to sign in with.',
      'For unattended runs use SMART Backend Services.',
    );
  }
  const redirected = Promise.withResolvers<URLSearchParams>();
  const server = createServer((request, response) => {
    const url = URL.parse(request.url ?? '', 'http://127.0.0.1');
    const isOurs =
      url?.pathname === CALLBACK_PATH && url.searchParams.get('state') === authorizeUrl.searchParams.get('state');
    response.writeHead(isOurs ? 200 : 404, {
      'content-type': 'text/plain; charset=utf-8',
      'cache-control': 'no-store',
    });
    if (!isOurs) response.end('This is not the sign-in that FHIR Workbench is waiting for.');
    else
      response.end('You can close this tab and return to FHIR Workbench.', () => redirected.resolve(url.searchParams));
  });
  try {
    await once(server.listen(port, '127.0.0.1'), 'listening');
  } catch (error) {
    throw tokenError(
      `The sign-in cannot listen on port ${port}: ${messageOf(error)}.`,
      'Close the program that uses it, or register another redirect port.',
    );
  }
  const redirectUri = `http://127.0.0.1:${(server.address() as AddressInfo).port}${CALLBACK_PATH}`;
  const timer = setTimeout(() => {
    const remedy = `Try again, and check that ${redirectUri} is registered as the client's redirect URI.`;
    redirected.reject(tokenError(`Nobody signed in within ${SIGN_IN_MINUTES} minutes.`, remedy));
  }, SIGN_IN_MINUTES * 60_000);
  try {
    const page = new URL(authorizeUrl);
    page.searchParams.set('redirect_uri', redirectUri);
    // Not awaited: some openers return only when the browser closes.
    Promise.try(openBrowser, page.href).catch(redirected.reject);
    return { redirectUri, parameters: await untilAborted(redirected.promise, signal) };
  } finally {
    clearTimeout(timer);
    server.close();
    server.closeAllConnections();
  }
}
