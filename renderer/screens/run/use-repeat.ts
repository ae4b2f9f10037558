import type { UseMutationResult } from '@tanstack/react-query';
import { useRef } from 'react';
import type { RunSummary } from '../../../engine/results/run-record.ts';
import type { RunSelection } from '../../../engine/workbench/api/params.ts';
import { call } from '../../api/call.ts';
import { useAction } from '../../api/hooks.ts';
import { useJob } from '../../api/use-job.ts';
import { notifyFailure } from '../../components/notify.tsx';
import { navigate } from '../../shell/route.ts';

type Repeat = UseMutationResult<RunSummary, Error, RunSelection | undefined> & { cancel(): void };

/** Starts the run again, whole or in part, and goes to the new run. `cancel` gives up waiting for the server. */
export function useRepeat(runId: number): Repeat {
  const job = useJob();
  const isWanted = useRef(false);
  async function repeat(selection: RunSelection | undefined): Promise<RunSummary> {
    isWanted.current = true;
    try {
      return await call('runs.repeat', { runId, selection, jobId: job.id });
    } catch (error) {
      // The user's own cancelling is no news to them.
      if (isWanted.current) notifyFailure(error);
      throw error;
    }
  }
  const action = useAction(repeat, {
    changes: ['runs'],
    showsError: true,
    onDone: ({ id }) => navigate('runs', { id }),
  });
  function cancel(): void {
    isWanted.current = false;
    job.cancel();
  }
  return { ...action, cancel };
}
