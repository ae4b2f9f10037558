import { isObject, type JsonObject, objectsOf, stringOf } from '../../fhir/json-value.ts';
import { type OAuthContext, sendForAuth, tokenError } from './oauth-context.ts';
import type { AuthorizationServer } from './token-keeper.ts';

const OAUTH_URIS = 'http://fhir-registry.smarthealthit.org/StructureDefinition/oauth-uris';

async function fetchObject(context: OAuthContext, path: string, accept: string): Promise<JsonObject> {
  const response = await sendForAuth(context, { method: 'GET', url: context.urls.resolve(path), headers: { accept } });
  try {
    const value: unknown = JSON.parse(response.body);
    return response.status === 200 && isObject(value) ? value : {};
  } catch {
    return {};
  }
}

async function fromSmartConfiguration(context: OAuthContext): Promise<Partial<AuthorizationServer>> {
  const found = await fetchObject(context, '.well-known/smart-configuration', 'application/json');
  return {
    tokenUrl: stringOf(found.token_endpoint),
    authorizeUrl: stringOf(found.authorization_endpoint),
    issuer: stringOf(found.issuer),
  };
}

/** Where SMART 1 servers state their addresses. */
async function fromCapabilityStatement(context: OAuthContext): Promise<Partial<AuthorizationServer>> {
  const statement = await fetchObject(context, 'metadata', 'application/fhir+json');
  const uris = objectsOf(statement.rest)
    .flatMap((rest) => objectsOf(rest.security))
    .flatMap((security) => objectsOf(security.extension))
    .filter((extension) => extension.url === OAUTH_URIS)
    .flatMap((extension) => objectsOf(extension.extension));
  const named = (name: string): string | undefined => stringOf(uris.find((uri) => uri.url === name)?.valueUri);
  return { tokenUrl: named('token'), authorizeUrl: named('authorize') };
}

function checked(address: string | undefined, what: string, baseUrl: string): string {
  if (!address) {
    throw tokenError(
      `The server names no ${what} in .well-known/smart-configuration or in its CapabilityStatement.`,
      `Check the base URL, or give the endpoint its ${what}.`,
    );
  }
  const url = URL.parse(address, `${baseUrl}/`);
  if (!url || !['http:', 'https:'].includes(url.protocol)) {
    throw tokenError(`The ${what} "${address}" is not an HTTP URL.`, `Give the endpoint the right ${what}.`);
  }
  if (url.protocol === 'http:' && baseUrl.startsWith('https:')) {
    throw tokenError(
      `The ${what} ${url.href} is plain HTTP though the endpoint uses TLS, so no credentials were sent to it.`,
      `Give the endpoint an https:// ${what}.`,
    );
  }
  return url.href;
}

/** The addresses in the endpoint's settings, with those left out discovered as SMART describes. */
export async function findAuthorizationServer(context: OAuthContext): Promise<AuthorizationServer> {
  const { auth, base } = context;
  const isLaunch = auth.mode === 'smart-launch';
  let { tokenUrl, authorizeUrl, issuer }: Partial<AuthorizationServer> = auth;
  for (const source of [fromSmartConfiguration, fromCapabilityStatement]) {
    if (tokenUrl && (authorizeUrl || !isLaunch)) break;
    const found = await source(context);
    tokenUrl ||= found.tokenUrl;
    authorizeUrl ||= found.authorizeUrl;
    issuer ||= found.issuer;
  }
  return {
    tokenUrl: checked(tokenUrl, 'token URL', base.url),
    authorizeUrl: isLaunch ? checked(authorizeUrl, 'authorisation URL', base.url) : undefined,
    issuer,
  };
}
