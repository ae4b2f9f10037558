import { WorkbenchError } from '../engine/base/workbench-error.ts';
import type { AuthSettings, EndpointSecrets } from '../engine/client/endpoint-settings.ts';
import type { Endpoint } from '../engine/workbench/endpoints/endpoints.ts';
import { readTextFile } from '../engine/workbench/files.ts';
import { SECRET_FLAGS } from './endpoint-options.ts';
import { pairOf } from './flag-values.ts';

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

export function fromFile(path: string): string {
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
