import { Checkbox } from '@mantine/core';
import { useQueryClient } from '@tanstack/react-query';
import { useState, type ReactNode } from 'react';
import type { RunSummary } from '../../../engine/results/run-record.ts';
import { call } from '../../api/call.ts';
import { refresh } from '../../api/hooks.ts';
import { plural } from '../../components/format.ts';
import { ConfirmDialog } from '../../components/prompts.tsx';

interface DeleteRunsDialogProps {
  runs: RunSummary[];
  onDeleted(): void;
  onClose(): void;
}

export function DeleteRunsDialog({ runs, onDeleted, onClose }: DeleteRunsDialogProps): ReactNode {
  const client = useQueryClient();
  const [force, setForce] = useState(false);
  const leftovers = runs.reduce((sum, run) => sum + run.leftovers, 0);
  async function deleteAll(): Promise<void> {
    try {
      for (const { id: runId } of runs) {
        await call('runs.delete', { runId, force });
        client.removeQueries({ predicate: ({ queryKey }) => (queryKey[1] as { runId?: number })?.runId === runId });
      }
      onDeleted();
    } finally {
      // Those before a failure are gone too.
      void refresh(client, ['runs', 'trends']);
    }
  }
  return (
    <ConfirmDialog
      title={`Delete ${runs.length === 1 ? `run ${runs[0]?.id}` : plural(runs.length, 'run')} for good?`}
      submitLabel="Delete for good"
      changes={[]}
      perform={deleteAll}
      onClose={onClose}
    >
      Every result, request and response is erased from this computer. This cannot be undone.
      {leftovers > 0 && (
        <Checkbox
          mt="md"
          label={`Also forget the ${plural(leftovers, 'resource')} still on the server`}
          description="The workbench can then no longer clean them up."
          checked={force}
          onChange={() => setForce(!force)}
        />
      )}
    </ConfirmDialog>
  );
}
