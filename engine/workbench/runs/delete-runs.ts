import { WorkbenchError } from '../../base/workbench-error.ts';
import { deleteRuns, expiredRuns, type Retention } from '../../history/deletion.ts';
import { getRun } from '../../history/runs.ts';
import type { Services } from '../services.ts';

/** Deletes all of them or none. */
export function deleteForGood({ database }: Services, runIds: number[], force = false): void {
  for (const { id, state, leftovers } of runIds.map((each) => getRun(database, each))) {
    if (state === 'running') throw new WorkbenchError(`Run ${id} is still going.`, 'Cancel it first.');
    if (leftovers > 0 && !force) {
      throw new WorkbenchError(
        `Run ${id} is the only record of ${leftovers} resources that it left on the server.`,
        'Clean up after it first, or force the deletion.',
      );
    }
  }
  deleteRuns(database, runIds);
}

/** Gives the runs that it deleted. */
export function applyRetention(
  { database, workspace }: Services,
  retention: Retention = workspace.settings(),
  spared: number[] = [],
): number[] {
  const expired = expiredRuns(database, retention).filter((id) => !spared.includes(id));
  deleteRuns(database, expired);
  return expired;
}
