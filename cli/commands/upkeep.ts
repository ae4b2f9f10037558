import { counted } from '../../engine/base/counted.ts';
import { WorkbenchError } from '../../engine/base/workbench-error.ts';
import { applyRetention, deleteForGood } from '../../engine/workbench/runs/delete-runs.ts';
import { getRun, resultRows } from '../../engine/workbench/runs/find-runs.ts';
import { historyHandlers } from '../../engine/workbench/runs/history-handlers.ts';
import { importReportFiles } from '../../engine/workbench/runs/reports.ts';
import type { FormatFlag, Invocation } from '../action.ts';
import { runLines } from '../output/run-text.ts';
import { print, printJson } from '../output/terminal.ts';
import { runNamed } from '../run-name.ts';
import { terminalServices } from '../terminal-services.ts';

export async function importRun({
  workspace,
  args: files,
  flags,
}: Invocation<FormatFlag & { label?: string }>): Promise<number> {
  await using services = terminalServices(workspace);
  const run = getRun(services.database, importReportFiles(services, files, flags.label));
  if (flags.format === 'json') printJson({ run });
  else print(...runLines(run, resultRows(services.database, run.id)));
  return 0;
}

export async function label({ workspace, args: [name = '', text = ''] }: Invocation<object>): Promise<number> {
  await using services = terminalServices(workspace);
  await historyHandlers(services)['runs.label']({ runId: runNamed(services, name).id, label: text });
  return 0;
}

export async function deleteRuns({ workspace, args: names, flags }: Invocation<{ force?: boolean }>): Promise<number> {
  await using services = terminalServices(workspace);
  const ids = [...new Set(names.map((name) => runNamed(services, name).id))];
  deleteForGood(services, ids, flags.force);
  print(`Deleted ${counted(ids.length, 'run')}.`);
  return 0;
}

export async function prune({
  workspace,
  flags,
}: Invocation<{ keepRuns?: number; keepDays?: number; save?: boolean }>): Promise<number> {
  await using services = terminalServices(workspace);
  const { keepRuns, keepDays, save } = flags;
  if (save) workspace.saveSettings({ ...workspace.settings(), keepRuns, keepDays });
  const retention = (keepRuns ?? keepDays) ? { keepRuns, keepDays } : workspace.settings();
  if (!save && !retention.keepRuns && !retention.keepDays) {
    throw new WorkbenchError('No retention is set.', 'Add --keep-runs or --keep-days.');
  }
  print(`Deleted ${counted(applyRetention(services, retention).length, 'run')}.`);
  return 0;
}
