import { WorkbenchError } from '../../base/workbench-error.ts';
import { parseBaseUrl } from '../../client/base-url.ts';
import { checkSettings, type EndpointSecrets, type EndpointSettings } from '../../client/endpoint-settings.ts';
import { Documents, type Stored } from '../../history/documents.ts';
import type { Services } from '../services.ts';

/** All it takes to reach a server. `id` is there if it is saved. */
export interface Endpoint {
  id?: number;
  name?: string;
  settings: EndpointSettings;
  secrets?: EndpointSecrets;
}

export function savedEndpoints({ database }: Services): Documents<EndpointSettings> {
  return new Documents(database, 'endpoint');
}

export function findEndpoint(services: Services, idOrName: number | string): Endpoint & { id: number } {
  const saved = savedEndpoints(services);
  const found = typeof idOrName === 'number' ? saved.withId(idOrName) : saved.named(idOrName);
  if (found) return { id: found.id, name: found.name, settings: found.content };
  const names = saved.all().map(({ name }) => name);
  throw new WorkbenchError(
    `There is no saved endpoint "${idOrName}".`,
    names.length > 0 ? `Choose one of: ${names.join(', ')}.` : 'Add one first.',
  );
}

/** With settings that are safe to store, and the secrets given laid over those held. */
export async function completeEndpoint(
  services: Services,
  endpoint: Endpoint,
): Promise<Endpoint & { secrets: EndpointSecrets }> {
  const { url, login } = parseBaseUrl(endpoint.settings.url);
  const settings = { ...endpoint.settings, url };
  if (login && settings.auth.mode === 'none') settings.auth = { mode: 'basic', username: login.username };
  checkSettings(settings);
  if (/PRIVATE KEY-----/.test(`${settings.clientCertificate}${settings.caCertificate}`)) {
    throw new WorkbenchError(
      'A certificate has a private key with it, and certificates are stored in the clear.',
      'Give the certificate alone, and its key as the client key.',
    );
  }
  const held = endpoint.id === undefined ? {} : await services.secrets.read(endpoint.id, url);
  const secrets = {
    ...held,
    ...withoutUndefined({ password: login?.password }),
    ...withoutUndefined(endpoint.secrets),
  };
  const headers = withoutEmpty({ ...held.headers, ...endpoint.secrets?.headers });
  return {
    ...endpoint,
    settings,
    secrets: withoutEmpty({ ...secrets, headers: Object.keys(headers).length > 0 ? headers : undefined }),
  };
}

export async function saveEndpoint(
  services: Services,
  endpoint: Endpoint & { name: string },
): Promise<Stored<EndpointSettings>> {
  const name = endpoint.name.trim();
  if (!name) throw new WorkbenchError('The endpoint has no name.', 'Give it one.');
  const saved = savedEndpoints(services);
  if (endpoint.id !== undefined) findEndpoint(services, endpoint.id);
  if ((saved.named(name)?.id ?? endpoint.id) !== endpoint.id) {
    throw new WorkbenchError(
      `There is already an endpoint named "${name}".`,
      'Choose another name, or remove that one first.',
    );
  }
  const { settings, secrets } = await completeEndpoint(services, endpoint);
  const stored = saved.save(name, settings, endpoint.id);
  await services.secrets.write(stored.id, settings.url, secrets);
  return stored;
}

export async function removeEndpoint(services: Services, id: number): Promise<void> {
  await services.secrets.remove(id);
  savedEndpoints(services).remove(id);
}

function withoutUndefined(secrets: EndpointSecrets = {}): EndpointSecrets {
  return Object.fromEntries(Object.entries(secrets).filter(([, value]) => value !== undefined));
}

function withoutEmpty<Values extends object>(values: Values): Values {
  return Object.fromEntries(Object.entries(values).filter(([, value]) => value)) as Values;
}
