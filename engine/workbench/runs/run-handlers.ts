import { randomUUID } from 'node:crypto';
import { WorkbenchError } from '../../base/workbench-error.ts';
import { getRun } from '../../history/runs.ts';
import type { RunSummary } from '../../results/run-record.ts';
import type { ApiHandlers } from '../api/api.ts';
import { findEndpoint } from '../endpoints/endpoints.ts';
import type { Services } from '../services.ts';
import { cleanUpRun } from './clean-up-run.ts';
import { applyRetention } from './delete-runs.ts';
import { executeRun } from './execute-run.ts';
import { storedRequest, type RunRequest } from './run-request.ts';

const PROGRESS_INTERVAL_MS = 200;

export function runHandlers(services: Services): ApiHandlers<`runs.${'start' | 'repeat' | 'cancel' | 'cleanup'}`> {
  const started = new Map<number, { jobId: string; variables: RunRequest['variables'] }>();

  /** Resolves once the run is on record, and lets it go on behind. */
  function launch(request: RunRequest, label: string | undefined, starting: AbortSignal): Promise<RunSummary> {
    const { promise, resolve, reject } = Promise.withResolvers<RunSummary>();
    const jobId = randomUUID();
    starting.addEventListener('abort', () => services.jobs.cancel(jobId));
    let runId: number | undefined;
    let due: NodeJS.Timeout | undefined;
    const announce = (): void => {
      clearTimeout(due);
      due = undefined;
      if (runId !== undefined) services.host.emit({ type: 'run', run: getRun(services.database, runId) });
    };
    const work = async ({ signal }: { signal: AbortSignal }): Promise<void> => {
      try {
        const { run } = await executeRun(services, request, {
          signal,
          label,
          onStarted: (summary) => {
            runId = summary.id;
            started.set(runId, { jobId, variables: request.variables });
            resolve(summary);
            announce();
          },
          onResult: () => (due ??= setTimeout(announce, PROGRESS_INTERVAL_MS)),
        });
        applyRetention(services, undefined, [run.id]);
      } finally {
        announce();
      }
    };
    // After the start, a failure is in the run's own record.
    services.jobs.run(jobId, work).catch(reject);
    return promise;
  }

  /** Reaching the server is a job of its own, so that closing the dialog that started a run leaves the run alone. */
  function start(jobId: string | undefined, request: RunRequest, label?: string): Promise<RunSummary> {
    return services.jobs.run(jobId, ({ signal, progress }) => {
      progress('Opening the guide and reaching the server');
      return launch(request, label, signal);
    });
  }

  return {
    'runs.start': ({ suiteId, target, label, destinationIds, jobId, ...rest }) =>
      start(
        jobId,
        {
          ...rest,
          suite: suiteId,
          target: 'endpointId' in target ? findEndpoint(services, target.endpointId) : target,
          destinations: destinationIds?.map((id) => findEndpoint(services, id)),
        },
        label,
      ),
    'runs.repeat': ({ runId, selection, jobId }) => {
      const request = storedRequest(services, runId);
      // Only a saved endpoint carries a standing permission to write.
      if ('settings' in request.target && request.target.id === undefined) {
        throw new WorkbenchError(
          `The endpoint of run ${runId} is not saved, or has another URL now.`,
          'Add it, and start a new run.',
        );
      }
      return start(jobId, { ...request, selection, shard: undefined, variables: started.get(runId)?.variables });
    },
    'runs.cancel': ({ runId }) => {
      const wasOurs = services.jobs.cancel(started.get(runId)?.jobId ?? '');
      if (!wasOurs && getRun(services.database, runId).state === 'running') {
        throw new WorkbenchError(
          `Run ${runId} belongs to another process.`,
          'Stop it where it was started, with Ctrl+C.',
        );
      }
      return null;
    },
    'runs.cleanup': ({ runId }) => cleanUpRun(services, runId),
  };
}
