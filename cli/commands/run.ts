import { existsSync } from 'node:fs';
import type { ResultRow, RunSummary } from '../../engine/results/run-record.ts';
import { failureOf } from '../../engine/workbench/failure.ts';
import { writeWhole } from '../../engine/workbench/files.ts';
import {
  baselineOfFile,
  baselineOfRun,
  regressionsSince,
  type Baseline,
} from '../../engine/workbench/runs/baseline.ts';
import { applyRetention } from '../../engine/workbench/runs/delete-runs.ts';
import { executeRun } from '../../engine/workbench/runs/execute-run.ts';
import { resultRows } from '../../engine/workbench/runs/find-runs.ts';
import { reportText } from '../../engine/workbench/runs/reports.ts';
import type { Services } from '../../engine/workbench/services.ts';
import type { Invocation } from '../action.ts';
import { changeLines } from '../output/history-text.ts';
import { remainingLines, runLines } from '../output/run-text.ts';
import { flash, note, oneLine, print, printPieces } from '../output/terminal.ts';
import { reportsFrom, requestFrom, type ReportTarget, type RunFlags } from '../run-flags.ts';
import { runNamed } from '../run-name.ts';
import { runProgress } from '../run-progress.ts';
import { stopSignal } from '../stop-signal.ts';
import { terminalServices } from '../terminal-services.ts';

export async function run({ workspace, args: [suite = ''], flags }: Invocation<RunFlags>): Promise<number> {
  await using services = terminalServices(workspace);
  const reports = reportsFrom(flags);
  const request = requestFrom(services, suite, flags);
  const baseline = flags.baseline === undefined ? undefined : baselineNamed(services, flags.baseline);
  const { run: summary, remaining } = await executeRun(services, request, {
    ...runProgress(),
    label: flags.label,
    signal: stopSignal(),
  });
  flash('');

  const rows = resultRows(services.database, summary.id);
  if (flags.format === 'json') await printPieces(reportText(services, summary.id, 'json'));
  else print(...runLines(summary, rows));
  const isGood = baseline ? keepsUpWith(baseline, summary, rows, flags) : summary.blocking === 0;
  for (const line of remainingLines(remaining)) note(line);
  if (summary.leftovers > 0) note(`To try deleting them again: fhir-workbench cleanup ${summary.id}`);
  const unwritten = reports.filter((report) => !writeReport(services, summary.id, report));

  applyRetention(services, undefined, [summary.id, baseline?.runId ?? summary.id]);
  if (summary.state === 'cancelled' || unwritten.length > 0) return 2;
  return isGood && summary.state === 'completed' ? 0 : 1;
}

/** One that cannot be written does not cost the others. */
function writeReport(services: Services, runId: number, { format, file }: ReportTarget): boolean {
  try {
    writeWhole(file, reportText(services, runId, format));
    return true;
  } catch (error) {
    const again = `fhir-workbench report ${runId} --format ${format} --out FILE`;
    note(`${failureOf(error).problem} The run is stored, so "${again}" can still write it.`);
    return false;
  }
}

function baselineNamed(services: Services, given: string): Baseline {
  const isFile = /\.json$/i.test(given) || (/[\\/]/.test(given) && existsSync(given));
  return isFile ? baselineOfFile(given) : baselineOfRun(services, runNamed(services, given));
}

function keepsUpWith(baseline: Baseline, summary: RunSummary, rows: ResultRow[], { format }: RunFlags): boolean {
  const { regressions, caveats } = regressionsSince(baseline, summary, rows);
  const lines = [...caveats, ...changeLines(oneLine(`Regressions since ${baseline.name}`), regressions)];
  if (format === 'json') lines.forEach(note);
  else print(...lines);
  return regressions.length === 0;
}
