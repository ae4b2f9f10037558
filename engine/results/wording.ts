import { STATUSES } from './result.ts';
import type { CoverageCounts, RunPlan, StatusCounts, Verdict } from './run-record.ts';
import type { TrendPoint } from './trend.ts';

export const VERDICT_WORDS: Record<Verdict, string> = {
  conforms: 'Conforms',
  'does-not-conform': 'Does not conform',
  'not-shown': 'Conformance not shown',
};

/** Rounds down, so that 100% means every test. */
export function percent(rate: number | null): string {
  return rate === null ? 'n/a' : `${Math.floor(rate * 1000 + 1e-9) / 10}%`;
}

export function describeProgress(progress: number | null): string {
  return progress === null ? '' : `${progress > 0 ? '+' : ''}${(progress * 100).toFixed(1)}`;
}

export function describeCounts(counts: StatusCounts): string {
  const present = STATUSES.filter((status) => counts[status] > 0);
  return present.map((status) => `${counts[status]} ${status}`).join(', ') || 'no results';
}

export function describeCoverage({ total, covered, untestable, missed }: CoverageCounts): string {
  return `Rules: ${total} in all, ${covered} covered, ${untestable} untestable, ${missed} missed.`;
}

export function profileName(profile: string | null | undefined): string {
  return profile?.split('/').at(-1) ?? 'General tests';
}

export function describeTime(instant: string): string {
  return `${instant.slice(0, 10)} ${instant.slice(11, 16)} UTC`;
}

/** Why a point of a trend cannot be read as progress. */
export function trendMarks({ run, suiteChanged }: TrendPoint): string {
  const marks = [run.partial.length > 0 && `partial: ${run.partial.join(', ')}`, suiteChanged && 'suite changed'];
  return marks.filter(Boolean).join('; ');
}

export function suiteCaveats(before: RunPlan['suite'], after: RunPlan['suite']): string[] {
  if (before.name !== after.name) return ['The runs are of different suites.'];
  return before.hash === after.hash ? [] : ['The suite changed between the runs.'];
}
