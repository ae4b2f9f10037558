import type { ReactNode } from 'react';
import type { RunDetail } from '../../../engine/workbench/api/run-views.ts';
import { call } from '../../api/call.ts';
import { TextDialog } from '../../components/prompts.tsx';

export function waiverOf({ waivers }: RunDetail, id: string): string | undefined {
  return waivers.find(({ testId }) => testId === id)?.reason;
}

interface WaiverDialogProps {
  detail: RunDetail;
  /** They all get the same reason. */
  testIds: string[];
  onClose(): void;
}

export function WaiverDialog({ detail, testIds, onClose }: WaiverDialogProps): ReactNode {
  async function waive(reason: string): Promise<void> {
    for (const testId of testIds) await call('runs.waive', { runId: detail.run.id, testId, reason });
  }
  return (
    <TextDialog
      title={testIds.length === 1 ? 'Waive this test' : `Waive ${testIds.length} tests`}
      label="Reason"
      description="Reports list a waiver with its reason, for every run of this suite on this server. It never changes a verdict. An empty reason lifts it."
      initial={waiverOf(detail, testIds[0] ?? '') ?? ''}
      submitLabel="Save the waiver"
      changes={['runs']}
      perform={waive}
      onClose={onClose}
    />
  );
}
