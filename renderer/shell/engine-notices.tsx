import { Box, Button } from '@mantine/core';
import { useQueryClient } from '@tanstack/react-query';
import { useEffect, useState, type ReactNode } from 'react';
import type { EngineState } from '../../electron/channels.ts';
import type { ApiFailure } from '../../engine/workbench/api/api.ts';
import type { RunDetail } from '../../engine/workbench/api/run-views.ts';
import { refresh, useShellEvent } from '../api/hooks.ts';
import { Notice } from '../components/notice.tsx';
import { desktop } from '../host/host.ts';

function Banner({ children }: { children: ReactNode }): ReactNode {
  return (
    <Box px={24} pt={12} role="alert">
      {children}
    </Box>
  );
}

/** Keeps every screen abreast of the engine, and tells the user what they need to know of it. */
export function EngineNotices(): ReactNode {
  const client = useQueryClient();
  const [state, setState] = useState<EngineState>({ phase: 'starting' });
  const [lastDeath, setLastDeath] = useState<ApiFailure>();

  useEffect(() => void desktop?.invoke['engine-state'](null).then(setState), []);
  useShellEvent((event) => {
    if (event.type === 'run') {
      const { run } = event;
      client.setQueryData<RunDetail>(['runs.get', { runId: run.id }], (detail) => detail && { ...detail, run });
      if (run.state !== 'running') void refresh(client, ['runs', 'trends']);
    }
    if (event.type === 'engine') {
      if (event.state.phase === 'restarting') setLastDeath(event.state.failure);
      if (event.state.phase === 'ready' && state.phase !== 'starting') void client.invalidateQueries();
      setState(event.state);
    }
  });

  if (state.phase === 'quitting') {
    return (
      <Banner>
        <Notice tone="accent" title="Closing">
          The workbench is deleting what its runs created on the server.
        </Notice>
      </Banner>
    );
  }
  if (state.phase === 'failed') {
    const restart = desktop && (
      <Button size="xs" variant="default" onClick={() => void desktop?.invoke['engine-restart'](null)}>
        Restart the engine
      </Button>
    );
    return (
      <Banner>
        <Notice tone="bad" title={state.failure.problem} action={restart}>
          {state.failure.remedy}
        </Notice>
      </Banner>
    );
  }
  if (!lastDeath) return null;
  const dismiss = (
    <Button size="xs" variant="default" onClick={() => setLastDeath(undefined)}>
      Dismiss
    </Button>
  );
  const outcome = state.phase === 'ready' ? 'It has been restarted.' : 'Restarting it…';
  return (
    <Banner>
      <Notice tone="caution" title={`${lastDeath.problem} ${outcome}`} action={dismiss}>
        {lastDeath.remedy}
      </Notice>
    </Banner>
  );
}
