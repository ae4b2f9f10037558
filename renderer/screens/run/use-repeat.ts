import type { UseMutationResult } from '@tanstack/react-query';
import type { RunSummary } from '../../../engine/results/run-record.ts';
import type { RunSelection } from '../../../engine/workbench/api/params.ts';
import { call } from '../../api/call.ts';
import { useAction } from '../../api/hooks.ts';
import { useJob } from '../../api/use-job.ts';
import { navigate } from '../../shell/route.ts';

type Repeat = UseMutationResult<RunSummary, Error, RunSelection | undefined> & { cancel(): void };

/** Starts the run again, whole or in part, and goes to the new run. `cancel` gives up waiting for the server. */
export function useRepeat(runId: number): Repeat {
  const { id: jobId, cancel } = useJob();
  const action = useAction((selection: RunSelection | undefined) => call('runs.repeat', { runId, selection, jobId }), {
    changes: ['runs'],
    onDone: ({ id }) => navigate('runs', { id }),
  });
  return { ...action, cancel };
}
