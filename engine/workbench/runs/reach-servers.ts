import { FhirClient } from '../../client/fhir-client.ts';
import { preflight } from '../../runner/preflight.ts';
import { connect } from '../endpoints/connection.ts';
import { openSandbox } from '../guides/sandbox.ts';
import type { Services } from '../services.ts';
import { secretValuesOf, type RunRequest } from './run-request.ts';
import type { Runnable, Servers } from './runnable.ts';

/** Connects to a run's servers, and starts the sandbox if that is one. `resources` closes them. */
export async function reachServers(
  services: Services,
  request: RunRequest,
  runnable: Runnable,
  resources: AsyncDisposableStack,
  signal: AbortSignal | undefined,
): Promise<Servers> {
  const closing = <Resource extends { close(): Promise<void> }>(resource: Resource): Resource =>
    resources.adopt(resource, () => resource.close());
  // A script may send one server's answer to another, so bodies are kept for all of them or for none.
  const keepBodies = [request.target, ...(request.destinations ?? [])].every(
    (each) => !('settings' in each) || each.settings.keepBodies !== false,
  );
  const reach = async (target: RunRequest['target']): Promise<FhirClient> => {
    if ('settings' in target) return connect(services, { ...target, settings: { ...target.settings, keepBodies } });
    const { url } = closing(await openSandbox(runnable.open, { faults: target.sandboxFaults, withExamples: true }));
    return new FhirClient({ url, auth: { mode: 'none' }, allowWrites: true, keepBodies }, {}, { environment: {} });
  };
  const client = closing(await reach(request.target));
  const others: FhirClient[] = [];
  for (const destination of request.destinations ?? []) others.push(closing(await reach(destination)));
  for (const value of secretValuesOf(request)) for (const each of [client, ...others]) each.keepSecret(value);
  return { client, others, capabilities: await preflight(client, runnable.fhirVersion, signal) };
}
