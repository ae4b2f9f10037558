import { WorkbenchError } from '../base/workbench-error.ts';
import type { Database } from '../history/database.ts';
import { RunRecorder } from '../history/run-recorder.ts';
import type { TestResult } from '../results/result.ts';
import type { RunPlan } from '../results/run-record.ts';
import { planSchema } from './json-report-schema.ts';
import { parseReport, type ParsedReport, type ReportFile } from './parse-report.ts';

/** Stores one JSON report, or all the shards of a run, as one run. Nothing is stored unless all of it fits. */
export function importReports(database: Database, files: ReportFile[], label?: string): number {
  const reports = files.map(parseReport);
  const [first] = reports;
  if (!first) throw new WorkbenchError('No report was given.', 'Name the JSON reports to import.');
  checkShards(reports);
  const runs = reports.map(({ run }) => run);
  const plan = planSchema.parse(first.run);
  const whole: RunPlan = {
    ...plan,
    options: { ...plan.options, shard: undefined, imported: true },
    plannedTests: runs.reduce((sum, run) => sum + run.plannedTests, 0),
  };
  const unfinished = runs.find(({ state }) => state !== 'completed');
  return database.write(() => {
    const recorder = new RunRecorder(database, {
      plan: whole,
      gaps: first.gaps,
      label: label ?? first.run.label ?? undefined,
      startedAt: runs.map(({ startedAt }) => startedAt).sort()[0],
    });
    try {
      for (const result of distinctResults(reports)) recorder.addResult(result);
    } finally {
      const state = unfinished?.state === 'running' ? 'interrupted' : (unfinished?.state ?? 'completed');
      recorder.finish(
        state,
        unfinished?.stopReason,
        runs
          .map(({ finishedAt }) => finishedAt ?? '')
          .sort()
          .at(-1) || null,
      );
    }
    return recorder.id;
  });
}

function* distinctResults(reports: ParsedReport[]): Generator<TestResult> {
  const seen = new Set<string>();
  for (const { results } of reports) {
    for (const result of results) {
      if (seen.has(result.id)) {
        throw new WorkbenchError(
          `The test ${result.id} has more than one result in these reports.`,
          'Import the shards of one run, each once.',
        );
      }
      seen.add(result.id);
      yield result;
    }
  }
}

function checkShards(reports: ParsedReport[]): void {
  const runs = reports.map(({ run }) => run);
  const sameness = runs.map(({ suite, guide, options }) =>
    JSON.stringify([suite.hash, guide?.hash, { ...options, shard: options.shard?.count }]),
  );
  if (new Set(sameness).size > 1) {
    throw new WorkbenchError(
      'These reports are of different suites, guides, options or numbers of shards.',
      'Import the shards of one run together, and other runs one by one.',
    );
  }
  const count = runs[0]?.options.shard?.count ?? 1;
  const indexes = runs.map(({ options }) => options.shard?.index ?? 1).sort((a, b) => a - b);
  if (indexes.length !== count || indexes.some((index, position) => index !== position + 1)) {
    throw new WorkbenchError(
      `The run has ${count} shard${count === 1 ? '' : 's'}, but the reports given are number ${indexes.join(', ')}.`,
      'Import every shard of one run, each once.',
    );
  }
}
