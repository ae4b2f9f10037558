import { WorkbenchError } from '../../base/workbench-error.ts';
import type { EndpointSecrets } from '../../client/endpoint-settings.ts';
import type { FhirClient } from '../../client/fhir-client.ts';
import { forgetLeftover, leftoversOf } from '../../history/leftovers.ts';
import { getRun } from '../../history/runs.ts';
import { cleanUp } from '../../runner/clean-up.ts';
import type { CleanupOutcome } from '../api/run-views.ts';
import { connect } from '../endpoints/connection.ts';
import type { Services } from '../services.ts';
import { storedRequest } from './run-request.ts';

export interface CleanUpScope {
  /** Only what is on this server. */
  url?: string;
  /** Secrets that the endpoint does not hold, and the one server that they are for. */
  credentials?: { url: string | undefined; secrets: EndpointSecrets };
}

export async function cleanUpRun(
  services: Services,
  runId: number,
  { url, credentials }: CleanUpScope = {},
): Promise<CleanupOutcome> {
  const { database } = services;
  if (getRun(database, runId).state === 'running') {
    throw new WorkbenchError(`Run ${runId} is still going, and cleans up when it ends.`, 'Wait for it, or cancel it.');
  }
  const leftovers = leftoversOf(database, runId).filter(({ baseUrl }) => !url || baseUrl === url);
  if (leftovers.length === 0) return { deleted: 0, remaining: [] };
  const { target, destinations = [] } = storedRequest(services, runId);
  const endpoints = 'settings' in target ? [target, ...destinations] : destinations;
  let remaining: CleanupOutcome['remaining'] = [];
  for (const endpoint of new Map(endpoints.map((each) => [each.settings.url, each])).values()) {
    const created = leftovers.filter(({ baseUrl }) => baseUrl === endpoint.settings.url);
    if (created.length === 0) continue;
    const secrets = credentials?.url === endpoint.settings.url ? credentials.secrets : undefined;
    let client: FhirClient | undefined;
    try {
      client = await connect(services, { ...endpoint, secrets });
      remaining = remaining.concat(
        await cleanUp(client, created, { onDeleted: (gone) => forgetLeftover(database, runId, gone) }),
      );
    } catch (error) {
      // The credentials that one server lacks do not keep the others from being cleaned.
      if (!(error instanceof WorkbenchError)) throw error;
      remaining = remaining.concat(created.map((resource) => ({ ...resource, reason: error.problem })));
    } finally {
      await client?.close();
    }
  }
  return { deleted: leftovers.length - remaining.length, remaining };
}
