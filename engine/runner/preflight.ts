import { WorkbenchError } from '../base/workbench-error.ts';
import type { FhirClient } from '../client/fhir-client.ts';
import { testConnection } from '../client/test-connection.ts';
import type { Resource } from '../fhir/json-value.ts';
import type { FhirVersion } from '../fhir/versions.ts';
import { coreDefinitions } from '../guides/core/core-definitions.ts';

/** The server's CapabilityStatement, or one error that says why no test could be run. */
export async function preflight(
  client: FhirClient,
  expectedVersion: FhirVersion | undefined,
  signal?: AbortSignal,
): Promise<Resource> {
  const { failure, capabilityStatement } = await testConnection(client, {
    modelOf: (version) => coreDefinitions(version).model,
    expectedVersion,
    signal,
  });
  if (capabilityStatement && !failure) return capabilityStatement;
  throw new WorkbenchError(
    failure?.problem ?? `${client.baseUrl} gave no CapabilityStatement.`,
    failure?.remedy ?? 'Check the base URL.',
  );
}
