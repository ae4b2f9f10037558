import { generateSigningKey } from '../../client/auth/signing-key.ts';
import type { EndpointSettings } from '../../client/endpoint-settings.ts';
import type { Stored } from '../../history/documents.ts';
import type { HandlersOf } from '../api/api.ts';
import type { EndpointView } from '../api/run-views.ts';
import type { Services } from '../services.ts';
import { manifestOf } from '../suites/locate-suite.ts';
import { tryEndpoint } from './connection.ts';
import { removeEndpoint, savedEndpoints, saveEndpoint } from './endpoints.ts';

export function endpointHandlers(services: Services): HandlersOf<'endpoints.'> {
  async function viewOf({ id, name, content: settings }: Stored<EndpointSettings>): Promise<EndpointView> {
    const { headers = {}, ...secrets } = await services.secrets.read(id, settings.url);
    return { id, name, settings, secretsHeld: Object.keys(secrets), headerNames: Object.keys(headers) };
  }

  return {
    'endpoints.list': () => Promise.all(savedEndpoints(services).all().map(viewOf)),
    'endpoints.save': async (endpoint) => viewOf(await saveEndpoint(services, endpoint)),
    'endpoints.remove': async ({ id }) => {
      await removeEndpoint(services, id);
      return null;
    },
    'endpoints.test': ({ suiteId, jobId, ...endpoint }) =>
      services.jobs.run(jobId, ({ signal }) =>
        tryEndpoint(
          services,
          endpoint,
          suiteId === undefined ? undefined : manifestOf(services.workspace, suiteId),
          signal,
        ),
      ),
    'endpoints.generateKey': async ({ algorithm }) => {
      const { jwks, ...key } = await generateSigningKey(algorithm);
      return { ...key, jwks: JSON.stringify(jwks, null, 2) };
    },
  };
}
