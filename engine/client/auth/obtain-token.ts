import * as oauth from 'oauth4webapi';
import { messageOf, WorkbenchError } from '../../base/workbench-error.ts';
import { signInWithBrowser } from './browser-sign-in.ts';
import { findAuthorizationServer } from './discovery.ts';
import { type OAuthContext, tokenError } from './oauth-context.ts';
import { describeServer, requestToken } from './token-endpoint.ts';
import type { AuthorizationServer, Grant } from './token-keeper.ts';

function scopeOf({ auth }: OAuthContext): string | undefined {
  if (auth.scope) return auth.scope;
  if (auth.mode === 'smart-launch') return 'user/*.* offline_access';
  return auth.mode === 'smart-backend' ? 'system/*.*' : undefined;
}

function clientCredentials(context: OAuthContext, server: AuthorizationServer): Promise<Grant> {
  const scope = scopeOf(context);
  return requestToken(context, server, (described, client, authentication, options) =>
    oauth.clientCredentialsGrantRequest(described, client, authentication, scope ? { scope } : {}, options),
  );
}

async function standaloneLaunch(context: OAuthContext, server: AuthorizationServer, port: number): Promise<Grant> {
  const verifier = oauth.generateRandomCodeVerifier();
  const state = oauth.generateRandomState();
  const page = new URL(server.authorizeUrl ?? '');
  const query = {
    response_type: 'code',
    client_id: context.auth.clientId,
    scope: scopeOf(context) ?? '',
    aud: context.base.url,
    state,
    code_challenge: await oauth.calculatePKCECodeChallenge(verifier),
    code_challenge_method: 'S256',
  };
  for (const [name, value] of Object.entries(query)) page.searchParams.set(name, value);
  const { redirectUri, parameters } = await signInWithBrowser(context, page, port);
  if (parameters.has('error')) {
    const reason = [parameters.get('error'), parameters.get('error_description')].filter(Boolean).join(': ');
    throw tokenError(
      `The sign-in was refused (${reason}).`,
      'Sign in again and approve the access, or check the scopes.',
    );
  }
  // With no discovered issuer there is nothing to compare it with.
  if (!server.issuer) parameters.delete('iss');
  const callback = oauth.validateAuthResponse(
    describeServer(server),
    { client_id: query.client_id },
    parameters,
    state,
  );
  return requestToken(context, server, (described, client, authentication, options) =>
    oauth.authorizationCodeGrantRequest(described, client, authentication, callback, redirectUri, verifier, options),
  );
}

async function refresh(context: OAuthContext, { server, refreshToken }: Grant): Promise<Grant | undefined> {
  if (!refreshToken) return undefined;
  try {
    const grant = await requestToken(context, server, (described, client, authentication, options) =>
      oauth.refreshTokenGrantRequest(described, client, authentication, refreshToken, options),
    );
    return { ...grant, refreshToken: grant.refreshToken ?? refreshToken };
  } catch {
    // A spent refresh token is no reason to stop: the first grant can be made again, and reports what is wrong.
    return undefined;
  }
}

/** The first token of a session, or the successor of `previous`. */
export async function obtainToken(context: OAuthContext, previous: Grant | undefined): Promise<Grant> {
  const { auth, signal } = context;
  try {
    const refreshed = previous && (await refresh(context, previous));
    if (refreshed) return refreshed;
    signal.throwIfAborted();
    const server = previous?.server ?? (await findAuthorizationServer(context));
    if (auth.mode === 'smart-launch') return await standaloneLaunch(context, server, auth.redirectPort ?? 0);
    return await clientCredentials(context, server);
  } catch (error) {
    signal.throwIfAborted();
    if (error instanceof WorkbenchError) throw tokenError(error.problem, error.remedy);
    throw tokenError(`No token could be obtained: ${messageOf(error)}.`, "Check the endpoint's auth settings.");
  }
}
