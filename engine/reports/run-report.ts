import type { Database } from '../history/database.ts';
import { eachResult } from '../history/results.ts';
import { gapsOf, getRun, profileTallies } from '../history/runs.ts';
import { waiversOf } from '../history/waivers.ts';
import type { TestResult } from '../results/result.ts';
import type { ProfileTally, RunSummary, SuiteGaps, Waiver } from '../results/run-record.ts';

/** What every format is written from. Formats give their text in pieces, so a large run never sits in memory. */
export interface RunReport {
  run: RunSummary;
  profiles: ProfileTally[];
  gaps: SuiteGaps;
  waivers: Waiver[];
  results(): Iterable<TestResult>;
}

export function runReport(database: Database, runId: number): RunReport {
  const run = getRun(database, runId);
  return {
    run,
    profiles: profileTallies(database, run),
    gaps: gapsOf(database, runId),
    waivers: waiversOf(database, run),
    results: () => eachResult(database, runId),
  };
}
