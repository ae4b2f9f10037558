import type { UseMutationResult } from '@tanstack/react-query';
import type { RunSummary } from '../../../engine/results/run-record.ts';
import type { RunSelection } from '../../../engine/workbench/api/params.ts';
import { call } from '../../api/call.ts';
import { useAction } from '../../api/hooks.ts';
import { navigate } from '../../shell/route.ts';

/** Starts the run again, whole or in part, and goes to the new run. */
export function useRepeat(runId: number): UseMutationResult<RunSummary, Error, RunSelection | undefined> {
  return useAction((selection: RunSelection | undefined) => call('runs.repeat', { runId, selection }), {
    changes: ['runs'],
    onDone: ({ id }) => navigate('runs', { id }),
  });
}
