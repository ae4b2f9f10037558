import { WorkbenchError } from '../../base/workbench-error.ts';
import { requestOf } from '../../history/runs.ts';
import type { RunSelection } from '../api/params.ts';
import { findEndpoint, savedEndpoints, type Endpoint } from '../endpoints/endpoints.ts';
import type { Services } from '../services.ts';

const SECRET_NAME = /token|bearer|secret|passw|credential|authori[sz]ation|api[-_]?key/i;

export interface RunRequest {
  suite: string;
  target: Endpoint | { sandboxFaults: string[] };
  /** In place of the guide that the suite remembers; for TestScripts, where their profiles come from. */
  guideSources?: string[];
  selection?: RunSelection;
  shard?: { index: number; count: number };
  patientIds?: string[];
  searches?: string[];
  variables?: Record<string, string>;
  /** The names of variables whose values are masked wherever they are stored. */
  secretVariables?: string[];
  /** The servers that stand for a TestScript's destinations 2 and up. */
  destinations?: Endpoint[];
}

/** The request of an earlier run, with each saved endpoint as it is now, as long as it is still the same server. */
export function storedRequest(services: Services, runId: number): RunRequest {
  const request = requestOf(services.database, runId) as RunRequest | null;
  if (!request)
    throw new WorkbenchError(`Run ${runId} was imported, so how it was started is not known.`, 'Start a new run.');
  const current = (endpoint: Endpoint): Endpoint => {
    const saved = endpoint.id === undefined ? undefined : savedEndpoints(services).withId(endpoint.id);
    return saved?.content.url === endpoint.settings.url
      ? findEndpoint(services, saved.id)
      : { ...endpoint, id: undefined };
  };
  const { target, destinations } = request;
  return {
    ...request,
    target: 'settings' in target ? current(target) : target,
    destinations: destinations?.map(current),
  };
}

/** Those marked as secret, and those whose names say so. */
export function secretValuesOf({ variables = {}, secretVariables = [] }: RunRequest): string[] {
  return Object.entries(variables)
    .filter(([name]) => secretVariables.includes(name) || SECRET_NAME.test(name))
    .map(([, value]) => value);
}

export function describeSelection({ profiles = [], kinds = [], levels = [], ids = [], failedIn }: RunSelection = {}):
  | string
  | undefined {
  const named = (noun: string, values: readonly string[]): string | false =>
    values.length > 3 ? `${values.length} chosen ${noun}s` : values.length > 0 && `${noun} ${values.join(', ')}`;
  const parts = [named('profile', profiles), named('kind', kinds), named('level', levels), named('test', ids)];
  return (
    [...parts, failedIn !== undefined && `the failures of run ${failedIn}`].filter(Boolean).join('; ') || undefined
  );
}
