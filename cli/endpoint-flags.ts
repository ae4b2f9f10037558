import { WorkbenchError } from '../engine/base/workbench-error.ts';
import type { AuthSettings, EndpointSecrets, EndpointSettings } from '../engine/client/endpoint-settings.ts';
import { findEndpoint, type Endpoint } from '../engine/workbench/endpoints/endpoints.ts';
import { readTextFile } from '../engine/workbench/files.ts';
import type { Services } from '../engine/workbench/services.ts';
import { SECRET_FLAGS } from './endpoint-options.ts';
import { choicesOf, pairOf } from './flag-values.ts';

const MODES = ['none', 'basic', 'bearer', 'client-credentials', 'smart-backend', 'smart-launch'] as const;

const SECRET_OF_MODE: Partial<Record<AuthSettings['mode'], keyof typeof SECRET_FLAGS>> = {
  basic: 'password',
  bearer: 'token',
  'client-credentials': 'clientSecret',
  'smart-backend': 'privateKey',
};

export interface SecretFlags {
  [flag: `${string}${'Env' | 'File'}`]: string | string[] | undefined;
  headerEnv?: string[];
  headerFile?: string[];
}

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

export function fromEnvironment(flag: string, name: string): string {
  const value = process.env[name]?.trim();
  if (value) return value;
  // Someone who gave the secret in place of its name must not have it printed into a log.
  const shown = /^[A-Z][A-Z0-9_]{0,39}$/.test(name) ? ` ${name}` : '';
  throw new WorkbenchError(
    `The environment variable${shown} named by ${flag} is empty or not set.`,
    'Set it, and give its name rather than its value.',
  );
}

function fromFile(path: string): string {
  const text = readTextFile(path).trim();
  if (text) return text;
  throw new WorkbenchError(`${path} is empty.`, 'Check the step that writes it.');
}

export function secretsFrom(flags: SecretFlags): EndpointSecrets {
  const secrets = Object.entries(SECRET_FLAGS).flatMap(([secret, { flag }]) => {
    const key = flag.replace(/-(.)/g, (_, letter: string) => letter.toUpperCase());
    const [name, file] = [flags[`${key}Env`], flags[`${key}File`]];
    if (name !== undefined && file !== undefined) {
      throw new WorkbenchError(`Both --${flag}-env and --${flag}-file are given.`, 'Give one of them.');
    }
    if (typeof name === 'string') return [[secret, fromEnvironment(`--${flag}-env`, name)]];
    return typeof file === 'string' ? [[secret, fromFile(file)]] : [];
  });
  const headers = [
    ...(flags.headerEnv ?? [])
      .map((text) => pairOf('--header-env', text, 'HEADER=VARIABLE'))
      .map(([header, name]) => [header, fromEnvironment('--header-env', name)]),
    ...(flags.headerFile ?? [])
      .map((text) => pairOf('--header-file', text, 'HEADER=FILE'))
      .map(([header, file]) => [header, fromFile(file)]),
  ];
  return Object.fromEntries(
    headers.length > 0 ? [...secrets, ['headers', Object.fromEntries(headers)]] : secrets,
  ) as EndpointSecrets;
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

/** The engine would also notice, but cannot name the flags. */
export function withItsSecret(endpoint: Endpoint): Endpoint {
  const { auth, url } = endpoint.settings;
  const needed = SECRET_OF_MODE[auth.mode];
  if (!needed || endpoint.secrets?.[needed] !== undefined || (auth.mode === 'basic' && url.includes('@')))
    return endpoint;
  const { flag, what } = SECRET_FLAGS[needed];
  throw new WorkbenchError(
    `The auth mode ${auth.mode} needs ${what}, and the command line stores no secrets.`,
    `Add --${flag}-env NAME or --${flag}-file FILE.`,
  );
}
