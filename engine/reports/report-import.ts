import { WorkbenchError } from '../base/workbench-error.ts';
import type { Database } from '../history/database.ts';
import { RunRecorder } from '../history/run-recorder.ts';
import type { RunPlan } from '../results/run-record.ts';
import { jsonReportSchema, planSchema, type JsonReport } from './json-report-schema.ts';

export interface ReportFile {
  name: string;
  content: unknown;
}

/** Stores one JSON report, or all the shards of a run, as one run. Nothing is stored unless all of it fits. */
export function importReports(database: Database, files: ReportFile[], label?: string): number {
  const reports = files.map(parseReport);
  const [first] = reports;
  if (!first) throw new WorkbenchError('No report was given.', 'Name the JSON reports to import.');
  checkShards(reports);
  const results = reports.flatMap((report) => report.results);
  if (new Set(results.map(({ id }) => id)).size < results.length) {
    throw new WorkbenchError(
      'A test has more than one result in these reports.',
      'Import the shards of one run, each once.',
    );
  }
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
      for (const result of results) recorder.addResult(result);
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

function parseReport({ name, content }: ReportFile): JsonReport {
  const parsed = jsonReportSchema.safeParse(content);
  if (parsed.success) return parsed.data;
  const [issue] = parsed.error.issues;
  throw new WorkbenchError(
    `${name} is not a JSON report that can be imported (${issue?.path.join('.') || 'top level'}: ${issue?.message}).`,
    'Give a file written by "--report json:FILE".',
  );
}

function checkShards(reports: JsonReport[]): void {
  const runs = reports.map(({ run }) => run);
  const sameness = runs.map(({ suite, options }) =>
    JSON.stringify([suite.hash, { ...options, shard: options.shard?.count }]),
  );
  if (new Set(sameness).size > 1) {
    throw new WorkbenchError(
      'These reports are of different suites, options or numbers of shards.',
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
