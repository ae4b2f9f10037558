import type { UseQueryResult } from '@tanstack/react-query';
import type { RunSummary } from '../../../engine/results/run-record.ts';
import { useApi } from '../../api/hooks.ts';
import { distinct, endpointName, type Choice } from '../../components/format.ts';

const RECENT_RUNS = 500;

/** The recent runs, newest first, from which pickers and filters take their choices. */
export function useKnownRuns(): UseQueryResult<RunSummary[]> {
  return useApi('runs.list', { limit: RECENT_RUNS });
}

export function suiteChoices(runs: RunSummary[]): Choice[] {
  return distinct(runs.map(({ suite }) => suite.name)).map((value) => ({ value, label: value }));
}

export function endpointChoices(runs: RunSummary[]): Choice[] {
  const names = new Map(runs.toReversed().map(({ endpoint }) => [endpoint.url, endpointName(endpoint)]));
  return [...names].map(([value, label]) => ({ value, label }));
}

export function labelChoices(runs: RunSummary[]): Choice[] {
  return distinct(runs.map(({ label }) => label || null)).map((value) => ({ value, label: value }));
}
