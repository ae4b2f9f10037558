import type { Status, TestResult } from './result.ts';

export const RUN_STATES = ['running', 'completed', 'cancelled', 'aborted', 'interrupted'] as const;
/** `aborted`: the server or the workbench failed in mid-run. `interrupted`: the process was killed. */
export type RunState = (typeof RUN_STATES)[number];

/** `not-shown`: no SHALL was seen broken, but the run was partial or some SHALL test reached no verdict. */
export type Verdict = 'conforms' | 'does-not-conform' | 'not-shown';

export type StatusCounts = Record<Status, number>;

export interface Tally {
  counts: StatusCounts;
  total: number;
  /** SHALL tests that ended in `fail`, `inconclusive` or `error`. */
  blocking: number;
  /** Passes among the tests that applied (all but `skip`), from 0 to 1. Null where none applied. */
  passRate: number | null;
  meanResponseMs: number | null;
}

export interface CoverageCounts {
  total: number;
  covered: number;
  untestable: number;
  missed: number;
}

export interface CoverageGap {
  rule: string;
  status: 'untestable' | 'missed';
  reason: string;
}

/** What was run against what: fixed when the run starts. */
export interface RunPlan {
  endpoint: { url: string; name?: string; fhirVersion?: string; software?: string };
  /** `reductions`: how it is less than the guide's whole suite. Show them wherever the verdict is shown. */
  suite: { name: string; hash: string; source: string; reductions?: string[] };
  /** `changed`: it is no longer what the suite was generated from. */
  guide?: { name: string; version?: string; hash: string; fhirVersion: string; changed?: boolean };
  options: {
    allowWrites: boolean;
    keepBodies: boolean;
    rejectionLevel?: 'SHALL' | 'SHOULD';
    /** The filter in words, where only some tests were chosen. */
    selection?: string;
    shard?: { index: number; count: number };
    /** Present when the server was the built-in sandbox. */
    sandboxFaults?: string[];
    /** The results were read from JSON reports, not seen by this installation. */
    imported?: boolean;
  };
  plannedTests: number;
  workbenchVersion: string;
}

/** What the suite could not or would not show. Kept apart from the plan because it is large. */
export interface SuiteGaps {
  coverage?: CoverageCounts;
  uncoveredRules: CoverageGap[];
  switchedOff: { id: string; title: string }[];
  guideFaults: string[];
}

export interface RunSummary extends RunPlan, Tally {
  id: number;
  label: string | null;
  state: RunState;
  /** Why the run ended early. */
  stopReason: string | null;
  startedAt: string;
  finishedAt: string | null;
  verdict: Verdict;
  /** Why the run does not stand for the whole suite. Empty for a full run. */
  partial: string[];
  /** Resources that the run made and has not deleted. */
  leftovers: number;
}

export interface ProfileTally extends Tally {
  /** Null gathers the tests that concern no one profile. */
  profile: string | null;
  verdict: Verdict;
}

/** A result without its evidence: what a list shows. */
export type ResultRow = Pick<
  TestResult,
  'id' | 'title' | 'kind' | 'level' | 'status' | 'message' | 'profile' | 'cause' | 'durationMs'
>;

/** A failure that the user accepts, with the reason. Reports list it; it never changes a status. */
export interface Waiver {
  testId: string;
  reason: string;
}
