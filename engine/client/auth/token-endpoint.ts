import * as oauth from 'oauth4webapi';
import { isObject } from '../../fhir/json-value.ts';
import type { FhirResponse } from '../messages.ts';
import { type OAuthContext, sendForAuth, tokenError } from './oauth-context.ts';
import { readSigningKey } from './signing-key.ts';
import type { AuthorizationServer, Grant } from './token-keeper.ts';

export type GrantRequest = (
  server: oauth.AuthorizationServer,
  client: oauth.Client,
  authentication: oauth.ClientAuth,
  options: oauth.TokenEndpointRequestOptions,
) => Promise<Response>;

const REMEDIES = new Map([
  ['invalid_client', 'Check the client id, and that its secret or key is the one registered with the server.'],
  ['invalid_scope', 'Ask only for scopes that the client is registered for.'],
  ['unauthorized_client', 'Check that the client is registered for this auth mode.'],
  ['unsupported_grant_type', 'Check that the server offers this auth mode.'],
]);

export function describeServer({ issuer, tokenUrl }: AuthorizationServer): oauth.AuthorizationServer {
  return { issuer: issuer ?? tokenUrl, token_endpoint: tokenUrl };
}

/** The ways to prove the client's identity, in the order to try them. */
async function authentications({ auth, secrets }: OAuthContext, tokenUrl: string): Promise<oauth.ClientAuth[]> {
  if (secrets.privateKey && auth.mode === 'smart-backend') {
    const { key, keyId } = await readSigningKey(secrets.privateKey, auth.keyId);
    const asSmartRequires: oauth.ModifyAssertionFunction = (header, payload) => {
      header.typ = 'JWT';
      payload.aud = tokenUrl;
      // Not asked for, and refused by a server whose clock is a little behind.
      delete payload.nbf;
    };
    return [oauth.PrivateKeyJwt({ key, kid: keyId }, { [oauth.modifyAssertion]: asSmartRequires })];
  }
  const secret = secrets.clientSecret?.trim();
  return secret ? [oauth.ClientSecretBasic(secret), oauth.ClientSecretPost(secret)] : [oauth.None()];
}

function fieldsOf({ body }: FhirResponse): Record<string, unknown> {
  try {
    const value: unknown = JSON.parse(body);
    return isObject(value) ? value : {};
  } catch {
    return {};
  }
}

function refusal(response: FhirResponse): Error {
  const { error, error_description: description } = fieldsOf(response);
  if (typeof error !== 'string') {
    return tokenError(
      `The token URL ${response.url} answered ${response.status} with no token.`,
      'Check the token URL.',
    );
  }
  return tokenError(
    `The authorisation server refused to issue a token: ${error}${typeof description === 'string' ? ` (${description})` : ''}.`,
    REMEDIES.get(error) ?? "Check the endpoint's auth settings against the client's registration.",
  );
}

async function post(
  context: OAuthContext,
  server: AuthorizationServer,
  authentication: oauth.ClientAuth,
  request: GrantRequest,
): Promise<FhirResponse> {
  const answer = Promise.withResolvers<FhirResponse>();
  await request(describeServer(server), { client_id: context.auth.clientId }, authentication, {
    // Discovery has already refused plain HTTP for an endpoint that uses TLS.
    [oauth.allowInsecureRequests]: true,
    [oauth.customFetch]: async (url, { method, headers, body }) => {
      context.redactor.notice(headers);
      answer.resolve(await sendForAuth(context, { method, url: new URL(url), headers, body: body.toString() }));
      return new Response();
    },
  });
  return answer.promise;
}

/** Makes one grant's request. The ID token is not read, since the workbench has no use for the user's identity. */
export async function requestToken(
  context: OAuthContext,
  server: AuthorizationServer,
  request: GrantRequest,
): Promise<Grant> {
  let firstRefusal: Error | undefined;
  for (const authentication of await authentications(context, server.tokenUrl)) {
    const response = await post(context, server, authentication, request);
    const {
      access_token: accessToken,
      refresh_token: refresh,
      id_token: idToken,
      expires_in: lifetime,
      error,
    } = fieldsOf(response);
    for (const token of [accessToken, refresh, idToken]) if (typeof token === 'string') context.redactor.add(token);
    if (response.status < 300 && typeof accessToken === 'string' && accessToken !== '') {
      const refreshToken = typeof refresh === 'string' ? refresh : undefined;
      return {
        accessToken,
        refreshToken,
        lifetimeSeconds: Number(lifetime) > 0 ? Number(lifetime) : undefined,
        server,
      };
    }
    if (response.status !== 401 && error !== 'invalid_client' && error !== 'invalid_request') throw refusal(response);
    firstRefusal ??= refusal(response);
  }
  throw firstRefusal;
}
