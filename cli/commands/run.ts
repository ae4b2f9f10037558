import { existsSync } from 'node:fs';
import type { RunSummary } from '../../engine/results/run-record.ts';
import { writeWhole } from '../../engine/workbench/files.ts';
import { applyRetention } from '../../engine/workbench/runs/delete-runs.ts';
import { executeRun } from '../../engine/workbench/runs/execute-run.ts';
import { compareRuns, findRun, regressionsOf, resultRows } from '../../engine/workbench/runs/find-runs.ts';
import { importReportFiles, reportText } from '../../engine/workbench/runs/reports.ts';
import type { Services } from '../../engine/workbench/services.ts';
import type { Invocation } from '../action.ts';
import { changeLines } from '../output/history-text.ts';
import { remainingLines, runLines } from '../output/run-text.ts';
import { flash, note, print, printPieces } from '../output/terminal.ts';
import { reportsFrom, requestFrom, type RunFlags } from '../run-flags.ts';
import { runProgress } from '../run-progress.ts';
import { stopSignal } from '../stop-signal.ts';
import { terminalServices } from '../terminal-services.ts';

export async function run({ workspace, args: [suite = ''], flags }: Invocation<RunFlags>): Promise<number> {
  await using services = terminalServices(workspace);
  const reports = reportsFrom(flags);
  const request = requestFrom(services, suite, flags);
  const baseline = flags.baseline === undefined ? undefined : baselineId(services, flags.baseline);
  const { run: summary, remaining } = await executeRun(services, request, {
    ...runProgress(),
    label: flags.label,
    signal: stopSignal(),
  });
  flash('');

  if (flags.format === 'json') await printPieces(reportText(services, summary.id, 'json'));
  else print(...runLines(summary, resultRows(services.database, summary.id)));
  for (const line of remainingLines(remaining)) note(line);
  if (summary.leftovers > 0) note(`To try deleting them again: fhir-workbench cleanup ${summary.id}`);
  for (const { format, file } of reports) writeWhole(file, reportText(services, summary.id, format));

  const isGood = baseline === undefined ? summary.blocking === 0 : keepsUpWith(services, baseline, summary, flags);
  applyRetention(services, undefined, [summary.id, baseline ?? summary.id]);
  if (summary.state === 'cancelled') return 2;
  return isGood && summary.state === 'completed' ? 0 : 1;
}

function baselineId(services: Services, given: string): number {
  return /\.json$/i.test(given) || (existsSync(given) && given.includes('/'))
    ? importReportFiles(services, [given])
    : findRun(services, given).id;
}

function keepsUpWith({ database }: Services, baseline: number, summary: RunSummary, { format }: RunFlags): boolean {
  const comparison = compareRuns(database, baseline, summary.id);
  const regressions = regressionsOf(comparison);
  const lines = [...comparison.caveats, ...changeLines(`Regressions since run ${baseline}`, regressions)];
  if (format === 'json') lines.forEach(note);
  else print(...lines);
  return regressions.length === 0;
}
