import { existsSync } from 'node:fs';
import type { RunFilter } from '../../engine/results/trend.ts';
import { findEndpoint } from '../../engine/workbench/endpoints/endpoints.ts';
import { writeWhole } from '../../engine/workbench/files.ts';
import { compareRuns, listRuns, resultRows, storedUrl } from '../../engine/workbench/runs/find-runs.ts';
import { historyHandlers } from '../../engine/workbench/runs/history-handlers.ts';
import { reportText, trendHtml } from '../../engine/workbench/runs/reports.ts';
import type { Services } from '../../engine/workbench/services.ts';
import { manifestOf } from '../../engine/workbench/suites/locate-suite.ts';
import { profileName, REPORT_FORMATS, type ReportFormat } from '../../engine/workbench/vocabulary.ts';
import type { FormatFlag, Invocation } from '../action.ts';
import { formatFor } from '../flag-values.ts';
import { comparisonLines, runsLines, trendLines } from '../output/history-text.ts';
import { resultLines, runLines } from '../output/run-text.ts';
import { print, printJson, printPieces } from '../output/terminal.ts';
import { runNamed } from '../run-name.ts';
import { terminalServices } from '../terminal-services.ts';

type FilterFlags = { suite?: string; url?: string; endpoint?: string; label?: string; limit?: number };
type OutputFlags<Format> = { format?: 'text' | 'json' | Format; out?: string };

function filterFrom(services: Services, { suite, url, endpoint, label, limit }: FilterFlags): RunFilter {
  const endpointUrl = endpoint === undefined ? url && storedUrl(url) : findEndpoint(services, endpoint).settings.url;
  return { suite: suite && suiteName(services, suite), endpointUrl, label, limit };
}

/** Runs are filed under the suite's name, which need not be that of the folder given to `run`. */
function suiteName({ database, workspace }: Services, given: string): string {
  const isFolder = existsSync(given) && listRuns(database, { suite: given, limit: 1 }).length === 0;
  return (isFolder && manifestOf(workspace, given)?.name) || given;
}

async function deliver(pieces: Iterable<string>, file: string | undefined): Promise<number> {
  if (file === undefined) await printPieces(pieces);
  else writeWhole(file, pieces);
  return 0;
}

export async function runs({ workspace, flags }: Invocation<FilterFlags & FormatFlag>): Promise<number> {
  await using services = terminalServices(workspace);
  const found = listRuns(services.database, filterFrom(services, flags));
  if (flags.format === 'json') printJson({ runs: found });
  else print(...runsLines(found));
  return 0;
}

export async function trend({
  workspace,
  flags,
}: Invocation<FilterFlags & OutputFlags<'html'> & { profile?: string }>): Promise<number> {
  await using services = terminalServices(workspace);
  const query = historyHandlers(services)['trends.get'];
  const filter = filterFrom(services, flags);
  const whole = await query(filter);
  const profile =
    flags.profile &&
    (whole.series.flatMap(({ profiles }) => profiles).find((url) => profileName(url) === flags.profile) ??
      flags.profile);
  const found = profile ? await query({ ...filter, profile }) : whole;
  const format = formatFor(flags, ['json', 'html']);
  if (format === 'html') return deliver([trendHtml(found)], flags.out);
  return deliver([format === 'json' ? JSON.stringify(found) : trendLines(found).join('\n'), '\n'], flags.out);
}

export async function compare({
  workspace,
  args: [before = '', after = ''],
  flags,
}: Invocation<FormatFlag>): Promise<number> {
  await using services = terminalServices(workspace);
  const comparison = compareRuns(services.database, runNamed(services, before).id, runNamed(services, after).id);
  if (flags.format === 'json') printJson(comparison);
  else print(...comparisonLines(comparison));
  return 0;
}

export async function report({
  workspace,
  args: [name = ''],
  flags,
}: Invocation<OutputFlags<ReportFormat>>): Promise<number> {
  await using services = terminalServices(workspace);
  const run = runNamed(services, name);
  const format = formatFor(flags, REPORT_FORMATS);
  if (format !== 'text') return await deliver(reportText(services, run.id, format), flags.out);
  return deliver([runLines(run, resultRows(services.database, run.id)).join('\n'), '\n'], flags.out);
}

export async function show({
  workspace,
  args: [name = '', testId = ''],
  flags,
}: Invocation<FormatFlag>): Promise<number> {
  await using services = terminalServices(workspace);
  const detail = await historyHandlers(services)['runs.result']({ runId: runNamed(services, name).id, testId });
  if (flags.format === 'json') printJson(detail);
  else print(...resultLines(detail));
  return 0;
}
