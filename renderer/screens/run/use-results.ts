import { useQuery, useQueryClient, type UseQueryResult } from '@tanstack/react-query';
import { useEffect } from 'react';
import type { ResultRow, RunSummary } from '../../../engine/results/run-record.ts';
import { call } from '../../api/call.ts';

/** A run's results. While it goes on, only the new ones are fetched. */
export function useResults({ id: runId, total }: RunSummary): UseQueryResult<ResultRow[]> {
  const client = useQueryClient();
  const queryKey = ['runs.results', { runId }];
  const query = useQuery({
    queryKey,
    async queryFn() {
      const known = client.getQueryData<ResultRow[]>(queryKey) ?? [];
      const added = await call('runs.results', { runId, offset: known.length });
      return added.length === 0 ? known : [...known, ...added];
    },
    structuralSharing: false,
    gcTime: 30_000,
  });
  const { refetch } = query;
  const fetched = query.data?.length;
  useEffect(() => {
    if (fetched !== undefined && fetched < total) void refetch({ cancelRefetch: false });
  }, [fetched, total, refetch]);
  return query;
}
