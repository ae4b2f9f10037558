import { WorkbenchError } from '../engine/base/workbench-error.ts';
import type { AuthSettings, EndpointSecrets, EndpointSettings } from '../engine/client/endpoint-settings.ts';
import { findEndpoint, type Endpoint } from '../engine/workbench/endpoints/endpoints.ts';
import type { Services } from '../engine/workbench/services.ts';
import { choicesOf } from './flag-values.ts';
import { fromFile, secretsFrom, type SecretFlags } from './secret-flags.ts';

const MODES = ['none', 'basic', 'bearer', 'client-credentials', 'smart-backend', 'smart-launch'] as const;

export interface EndpointFlags extends SecretFlags {
  endpoint?: string;
  url?: string;
  allowWrites?: boolean;
  auth?: string;
  user?: string;
  clientId?: string;
  scope?: string;
  tokenUrl?: string;
  authorizeUrl?: string;
  keyId?: string;
  redirectPort?: number;
  ca?: string;
  clientCert?: string;
  rebaseLinks?: boolean;
  bodies?: boolean;
  concurrency?: number;
  rate?: number;
  timeout?: number;
}

function modeOf(flags: EndpointFlags, secrets: EndpointSecrets, saved: AuthSettings | undefined): AuthSettings['mode'] {
  const [named] = choicesOf('--auth', flags.auth === undefined ? [] : [flags.auth], MODES) ?? [];
  if (named) return named;
  const signs = {
    bearer: secrets.token,
    basic: flags.user ?? secrets.password,
    'client-credentials': saved?.mode !== 'smart-launch' && secrets.clientSecret,
    'smart-backend': secrets.privateKey,
  };
  const modes = MODES.filter((mode) => mode !== 'none' && mode !== 'smart-launch' && signs[mode]);
  if (modes.length > 1 || (modes.length === 0 && flags.clientId && !saved)) {
    throw new WorkbenchError(
      'The flags do not settle how to authenticate.',
      `Give one kind of credential, or choose with --auth: ${MODES.join(', ')}.`,
    );
  }
  return modes[0] ?? saved?.mode ?? 'none';
}

function authFrom(flags: EndpointFlags, secrets: EndpointSecrets, saved: AuthSettings | undefined): AuthSettings {
  const mode = modeOf(flags, secrets, saved);
  if (mode === 'none' || mode === 'bearer') return { mode };
  const { user: username, clientId, scope, tokenUrl, authorizeUrl, keyId, redirectPort } = flags;
  const given = mode === 'basic' ? { username } : { clientId, scope, tokenUrl, authorizeUrl, keyId, redirectPort };
  const auth = { ...(saved?.mode === mode && saved), ...definedOnly(given), mode };
  if (!('username' in auth) && !('clientId' in auth)) {
    throw new WorkbenchError(
      `The auth mode ${mode} needs to know who is asking.`,
      `Add ${mode === 'basic' ? '--user' : '--client-id'}.`,
    );
  }
  return auth as AuthSettings;
}

function definedOnly<Values extends object>(values: Values): Partial<Values> {
  return Object.fromEntries(Object.entries(values).filter(([, value]) => value !== undefined)) as Partial<Values>;
}

/** The endpoint at `--url`, or the saved one named by `--endpoint` with the other flags laid over it. */
export function endpointFrom(services: Services, flags: EndpointFlags): Endpoint {
  const saved = flags.endpoint === undefined ? undefined : findEndpoint(services, flags.endpoint);
  const url = flags.url ?? saved?.settings.url;
  // Together, one server's permission to write would carry over to another.
  if (url === undefined || (saved && flags.url !== undefined)) {
    throw new WorkbenchError(
      'It is not clear which server to use.',
      'Give either --url URL or the name of a saved endpoint.',
    );
  }
  const secrets = secretsFrom(flags);
  const settings: EndpointSettings = {
    allowWrites: false,
    ...saved?.settings,
    ...definedOnly({
      allowWrites: flags.allowWrites,
      caCertificate: flags.ca && fromFile(flags.ca),
      clientCertificate: flags.clientCert && fromFile(flags.clientCert),
      rebaseLinks: flags.rebaseLinks,
      keepBodies: flags.bodies === false ? false : undefined,
      concurrency: flags.concurrency,
      requestsPerSecond: flags.rate,
      timeoutMs: flags.timeout && Math.round(flags.timeout * 1000),
    }),
    url,
    auth: authFrom(flags, secrets, saved?.settings.auth),
  };
  return { ...saved, settings, secrets };
}
