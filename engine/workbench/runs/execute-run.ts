import { workbenchVersion } from '../../base/installation.ts';
import { WorkbenchError } from '../../base/workbench-error.ts';
import { forgetLeftover } from '../../history/leftovers.ts';
import { resultRows } from '../../history/results.ts';
import { RunRecorder } from '../../history/run-recorder.ts';
import { getRun } from '../../history/runs.ts';
import type { TestResult } from '../../results/result.ts';
import type { RunPlan, RunSummary } from '../../results/run-record.ts';
import { TROUBLE } from '../../results/tally.ts';
import type { Selection } from '../../runner/select-tests.ts';
import type { CleanupOutcome } from '../api/run-views.ts';
import { identityOf } from '../endpoints/connection.ts';
import { completeEndpoint, type Endpoint } from '../endpoints/endpoints.ts';
import { failureOf } from '../failure.ts';
import type { Job } from '../jobs.ts';
import type { Services } from '../services.ts';
import { locateSuite } from '../suites/locate-suite.ts';
import { runnableScripts } from '../suites/scripts.ts';
import { reachServers } from './reach-servers.ts';
import { describeSelection, type RunRequest } from './run-request.ts';
import { runnableSuite, type Runnable, type Servers } from './runnable.ts';

/** The sandbox's port changes with each run, and its runs should still form one trend. */
const SANDBOX = { url: 'urn:fhir-workbench:sandbox', name: 'Sandbox' };

export interface RunObserver extends Job {
  label?: string;
  /** The server has answered and the run is on record. */
  onStarted?(run: RunSummary): void;
  onResult?(result: TestResult): void;
}

export interface FinishedRun {
  run: RunSummary;
  remaining: CleanupOutcome['remaining'];
}

/** Runs a suite and stores it as it goes. What stops it from starting is thrown, and leaves no run on record. */
export async function executeRun(
  services: Services,
  request: RunRequest,
  observer: RunObserver = {},
): Promise<FinishedRun> {
  const location = locateSuite(services.workspace, request.suite);
  const prepare = location.origin === 'testscript' ? runnableScripts : runnableSuite;
  const runnable = await prepare(services.workspace, location, request, selectionOf(services, request), observer);

  await using resources = new AsyncDisposableStack();
  const servers = await reachServers(services, request, runnable, resources, observer.signal);
  const recorder = new RunRecorder(services.database, {
    plan: planOf(request, runnable, servers),
    gaps: runnable.gaps,
    label: observer.label,
    request: await withoutSecrets(services, { ...request, suite: location.id }),
  });
  const remaining = await record(services, recorder, runnable, servers, observer, 'settings' in request.target);
  return { run: getRun(services.database, recorder.id), remaining };
}

async function record(
  { database }: Services,
  recorder: RunRecorder,
  runnable: Runnable,
  servers: Servers,
  observer: RunObserver,
  serverOutlivesRun: boolean,
): Promise<FinishedRun['remaining']> {
  try {
    observer.onStarted?.(getRun(database, recorder.id));
    const { ended, reason, remaining } = await runnable.run(servers, {
      signal: observer.signal,
      onResult: (result) => {
        recorder.addResult(result);
        observer.onResult?.(result);
      },
      onCreated: (resource) => serverOutlivesRun && recorder.addLeftover(resource),
      onDeleted: (resource) => forgetLeftover(database, recorder.id, resource),
      onCleaningUp: (count) => count > 0 && observer.progress?.(`Deleting the ${count} resources that the run made`),
    });
    recorder.finish(ended === 'server-down' ? 'aborted' : ended, reason);
    return serverOutlivesRun ? remaining : [];
  } catch (error) {
    const { problem, remedy } = failureOf(error);
    recorder.finish('aborted', servers.client.redact(`${problem} ${remedy}`));
    throw error;
  }
}

function selectionOf({ database }: Services, { selection = {}, shard }: RunRequest): Selection {
  const { failedIn, ...lists } = selection;
  if (failedIn === undefined) return { ...lists, shard };
  const failed = resultRows(database, getRun(database, failedIn).id).filter(({ status }) => TROUBLE.includes(status));
  if (failed.length === 0)
    throw new WorkbenchError(`Nothing failed in run ${failedIn}.`, 'Run the whole suite instead.');
  if (lists.ids?.length)
    throw new WorkbenchError('Test ids cannot be combined with the failures of a run.', 'Give one or the other.');
  return { ...lists, shard, ids: failed.map(({ id }) => id) };
}

function planOf(
  { target, selection, shard }: RunRequest,
  runnable: Runnable,
  { client, capabilities }: Servers,
): RunPlan {
  const { name, version, hash, fhirVersion } = runnable.open.guide;
  return {
    endpoint: {
      ...('settings' in target ? { url: client.baseUrl, name: target.name } : SANDBOX),
      ...identityOf(client, capabilities),
    },
    suite: runnable.suite,
    guide:
      runnable.open.sources.length > 0
        ? { name, version, hash, fhirVersion, changed: runnable.guideChanged || undefined }
        : undefined,
    options: {
      allowWrites: client.settings.allowWrites,
      keepBodies: client.settings.keepBodies !== false,
      rejectionLevel: runnable.rejectionLevel,
      selection: describeSelection(selection),
      shard,
      sandboxFaults: 'settings' in target ? undefined : target.sandboxFaults,
    },
    plannedTests: runnable.plannedTests,
    workbenchVersion: workbenchVersion(),
  };
}

async function withoutSecrets(services: Services, request: RunRequest): Promise<RunRequest> {
  const bare = async (endpoint: Endpoint): Promise<Endpoint> => ({
    ...(await completeEndpoint(services, endpoint)),
    secrets: undefined,
  });
  const { target, destinations = [] } = request;
  return {
    ...request,
    target: 'settings' in target ? await bare(target) : target,
    destinations: await Promise.all(destinations.map(bare)),
    // Scripts take tokens as variables. Their values are held for this launch alone.
    variables: undefined,
    secretVariables: undefined,
  };
}
