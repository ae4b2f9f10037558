import { useEffect, useState } from 'react';
import type { ApiEvent } from '../../engine/workbench/api/api.ts';
import { engine } from '../host/host.ts';
import { useShellEvent } from './hooks.ts';

export interface Job {
  id: string;
  progress: Extract<ApiEvent, { type: 'job' }> | undefined;
  cancel(): void;
}

function cancelJob(jobId: string): void {
  void engine.call('jobs.cancel', { jobId });
}

/** Follows a long call that is given `id` as its `jobId`. Leaving the screen or dialog cancels it. */
export function useJob(): Job {
  const [id] = useState(() => crypto.randomUUID());
  const [progress, setProgress] = useState<Job['progress']>();
  useShellEvent((event) => {
    if (event.type === 'job' && event.jobId === id) setProgress(event);
  });
  useEffect(() => () => cancelJob(id), [id]);
  return { id, progress, cancel: () => cancelJob(id) };
}
