import type { RunFilter } from '../../engine/results/trend.ts';
import { findEndpoint } from '../../engine/workbench/endpoints/endpoints.ts';
import { writeWhole } from '../../engine/workbench/files.ts';
import { compareRuns, findRun, resultRows, storedUrl } from '../../engine/workbench/runs/find-runs.ts';
import { historyHandlers } from '../../engine/workbench/runs/history-handlers.ts';
import { reportText, trendHtml } from '../../engine/workbench/runs/reports.ts';
import type { Services } from '../../engine/workbench/services.ts';
import { profileName, type ReportFormat } from '../../engine/workbench/vocabulary.ts';
import type { FormatFlag, Invocation } from '../action.ts';
import { comparisonLines, runsLines, trendLines } from '../output/history-text.ts';
import { resultLines, runLines } from '../output/run-text.ts';
import { print, printJson, printPieces } from '../output/terminal.ts';
import { terminalServices } from '../terminal-services.ts';

type FilterFlags = { suite?: string; url?: string; endpoint?: string; label?: string; limit?: number };
type OutputFlags<Format> = { format: 'text' | 'json' | Format; out?: string };

function filterFrom(services: Services, { suite, url, endpoint, label, limit }: FilterFlags): RunFilter {
  const endpointUrl = endpoint === undefined ? url && storedUrl(url) : findEndpoint(services, endpoint).settings.url;
  return { suite, endpointUrl, label, limit };
}

async function deliver(pieces: Iterable<string>, file: string | undefined): Promise<number> {
  if (file === undefined) await printPieces(pieces);
  else writeWhole(file, pieces);
  return 0;
}

export async function runs({ workspace, flags }: Invocation<FilterFlags & FormatFlag>): Promise<number> {
  await using services = terminalServices(workspace);
  const found = await historyHandlers(services)['runs.list'](filterFrom(services, flags));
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
  if (flags.format === 'html') return deliver([trendHtml(found)], flags.out);
  return deliver([flags.format === 'json' ? JSON.stringify(found) : trendLines(found).join('\n'), '\n'], flags.out);
}

export async function compare({
  workspace,
  args: [before = '', after = ''],
  flags,
}: Invocation<FormatFlag>): Promise<number> {
  await using services = terminalServices(workspace);
  const comparison = compareRuns(services.database, findRun(services, before).id, findRun(services, after).id);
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
  const run = findRun(services, name);
  if (flags.format !== 'text') return await deliver(reportText(services, run.id, flags.format), flags.out);
  return deliver([runLines(run, resultRows(services.database, run.id)).join('\n'), '\n'], flags.out);
}

export async function show({
  workspace,
  args: [name = '', testId = ''],
  flags,
}: Invocation<FormatFlag>): Promise<number> {
  await using services = terminalServices(workspace);
  const detail = await historyHandlers(services)['runs.result']({ runId: findRun(services, name).id, testId });
  if (flags.format === 'json') printJson(detail);
  else print(...resultLines(detail));
  return 0;
}
