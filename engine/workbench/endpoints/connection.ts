import { FhirClient } from '../../client/fhir-client.ts';
import { testConnection } from '../../client/test-connection.ts';
import { isObject, stringOf, type Resource } from '../../fhir/json-value.ts';
import { coreDefinitions } from '../../guides/core/core-definitions.ts';
import { featuresOf, offers } from '../../suites/features.ts';
import type { Manifest } from '../../suites/suite-schema.ts';
import type { ConnectionView } from '../api/run-views.ts';
import type { Services } from '../services.ts';
import { completeEndpoint, type Endpoint } from './endpoints.ts';

const STEP_TITLES = {
  name: 'Name',
  tcp: 'TCP',
  tls: 'TLS',
  token: 'Token',
  metadata: 'Metadata',
  'fhir-version': 'FHIR version',
};

export async function connect(services: Services, endpoint: Endpoint): Promise<FhirClient> {
  const { settings, secrets } = await completeEndpoint(services, endpoint);
  return new FhirClient(settings, secrets, { openBrowser: (url) => services.host.openBrowser(url) });
}

/** What the server says that it is. */
export function identityOf(client: FhirClient, statement: Resource): { software?: string; fhirVersion?: string } {
  const { name, version } = isObject(statement.software) ? statement.software : {};
  const software = [stringOf(name), stringOf(version)].filter(Boolean).join(' ');
  return { software: client.redact(software) || undefined, fhirVersion: stringOf(statement.fhirVersion) };
}

/** With a suite's manifest, also sets the server's claims beside the guide's demands. */
export async function tryEndpoint(
  services: Services,
  endpoint: Endpoint,
  manifest?: Manifest,
  signal?: AbortSignal,
): Promise<ConnectionView> {
  const client = await connect(services, endpoint);
  try {
    const { steps, failure, capabilityStatement } = await testConnection(client, {
      modelOf: (version) => coreDefinitions(version).model,
      expectedVersion: manifest?.guide.fhirVersion,
      signal,
    });
    return {
      ok: failure === undefined,
      steps: steps.map((each) => ({
        ...each,
        id: each.step,
        step: STEP_TITLES[each.step],
        status: each.status === 'passed' ? 'ok' : each.status,
      })),
      ...(capabilityStatement && identityOf(client, capabilityStatement)),
      capabilities: capabilityStatement && manifest ? compareClaims(capabilityStatement, manifest) : [],
    };
  } finally {
    await client.close();
  }
}

function compareClaims(statement: Resource, { requires }: Manifest): ConnectionView['capabilities'] {
  const features = featuresOf(statement);
  return requires.map(({ feature, level }) => {
    const [, resourceType = 'Server', rest = feature] = /^([A-Z]\w+) ?(.*)$/.exec(feature) ?? [];
    return { resourceType, feature: rest || 'supported', required: level, claimed: offers(features, feature) };
  });
}
