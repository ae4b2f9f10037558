import type { Level, Status } from './result.ts';
import type { RunSummary, Tally } from './run-record.ts';

export interface RunFilter {
  suite?: string;
  endpointUrl?: string;
  label?: string;
  /** The newest runs to take. */
  limit?: number;
  /** Only runs older than this one, for paging. */
  before?: number;
}

export interface TrendPoint extends Tally {
  run: RunSummary;
  /** The suite differs from the one in the previous run against this endpoint. */
  suiteChanged: boolean;
  /** The change in pass rate since the last full run. Null unless both are full, of the same suite, and skip no more. */
  progress: number | null;
}

export interface HeatRow {
  id: string;
  title: string;
  profile?: string;
  /** One for each point of the series; null where the run did not have the test. */
  statuses: (Status | null)[];
  /** It went from passing to failing and back, or the reverse, while the suite stayed the same. */
  flaky: boolean;
  /** The first run of this window in which it failed or warned. */
  firstFailedRun: number | null;
}

/** The runs of one suite against one endpoint, oldest first. */
export interface TrendSeries {
  suite: string;
  endpoint: { url: string; name?: string };
  points: TrendPoint[];
  profiles: string[];
  /** Tests that had trouble in some run of the window, the least steady first. */
  heatMap: HeatRow[];
  /** How many such tests there are; the heat map holds a bounded number. */
  troubledTests: number;
}

export interface Trend {
  profile: string | null;
  series: TrendSeries[];
}

export interface TestChange {
  id: string;
  title: string;
  level: Level;
  before: Status | null;
  after: Status | null;
  message: string;
}

export interface Comparison {
  before: RunSummary;
  after: RunSummary;
  /** Why the two pass rates cannot be set side by side. */
  caveats: string[];
  newFailures: TestChange[];
  /** Only what now passes: a failing test that is now skipped is no fix. */
  fixes: TestChange[];
  otherChanges: TestChange[];
  added: TestChange[];
  removed: TestChange[];
  unchanged: number;
}

export interface TestHistory {
  /** Oldest first, over all stored runs of the same suite and endpoint. */
  runs: { runId: number; startedAt: string; label: string | null; status: Status }[];
  firstFailedRun: number | null;
  /** The first failure since it last passed. */
  failingSinceRun: number | null;
}
