import { resultRows } from '../../history/results.ts';
import { parseReport } from '../../reports/parse-report.ts';
import { blocksConformance, type Status } from '../../results/result.ts';
import type { ResultRow, RunPlan, RunSummary } from '../../results/run-record.ts';
import { suiteCaveats } from '../../results/wording.ts';
import type { TestChange } from '../../results/trend.ts';
import type { Services } from '../services.ts';
import { readReportFile } from './report-file.ts';

/** How each test ended in the run that a later one must keep up with. */
export interface Baseline {
  name: string;
  runId?: number;
  suite: RunPlan['suite'];
  statuses: ReadonlyMap<string, Status>;
}

export function baselineOfRun({ database }: Services, { id, suite }: RunSummary): Baseline {
  return { name: `run ${id}`, runId: id, suite, statuses: statusesOf(resultRows(database, id)) };
}

/** It is not stored: the same old run at each build would read as a flaky server in the trend. */
export function baselineOfFile(path: string): Baseline {
  const { run, results } = parseReport(readReportFile(path));
  return { name: path, suite: run.suite, statuses: statusesOf(results) };
}

function statusesOf(results: Iterable<ResultRow>): Map<string, Status> {
  return new Map(Iterator.from(results).map(({ id, status }) => [id, status]));
}

/** The SHALL tests that stand in the way now and did not before, or that were only unproven and now fail. */
export function regressionsSince(
  { suite, statuses }: Baseline,
  run: Pick<RunSummary, 'suite'>,
  results: ResultRow[],
): { regressions: TestChange[]; caveats: string[] } {
  const regressions = results.filter(blocksConformance).flatMap(({ id, title, level, status: after, message }) => {
    const before = statuses.get(id) ?? null;
    const wasKnown = before === 'fail' || (after !== 'fail' && before && blocksConformance({ level, status: before }));
    return wasKnown ? [] : [{ id, title, level, before, after, message }];
  });
  return { regressions, caveats: suiteCaveats(suite, run.suite) };
}
