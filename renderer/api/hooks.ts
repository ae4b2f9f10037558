import {
  keepPreviousData,
  skipToken,
  useMutation,
  useQuery,
  useQueryClient,
  type QueryClient,
  type UseMutationResult,
  type UseQueryResult,
} from '@tanstack/react-query';
import { useEffect, useEffectEvent } from 'react';
import type { ShellEvent } from '../../electron/channels.ts';
import type { ApiResult } from '../../engine/workbench/api/api.ts';
import type { ApiMethod, ApiParams } from '../../engine/workbench/api/params.ts';
import { notifyFailure } from '../components/notify.tsx';
import { engine } from '../host/host.ts';
import { call } from './call.ts';

/** The first part of a method's name. */
export type Area = AreaOf<ApiMethod>;
type AreaOf<Method> = Method extends `${infer Name}.${string}` ? Name : never;

const POLL_MS = 2000;

interface QueryOptions<Result> {
  /** Shows the last answer while the next is on its way, for input that changes as the user types. */
  keepPrevious?: boolean;
  /** For what is costly to work out and changes only by an action here. */
  isStable?: boolean;
  /** Forgets the answer as soon as nothing shows it. */
  isFresh?: boolean;
  pollWhile?: (result: Result) => boolean;
}

/** Asks nothing while `params` is undefined. */
export function useApi<Method extends ApiMethod>(
  method: Method,
  params: ApiParams<Method> | undefined,
  { keepPrevious, isStable, isFresh, pollWhile }: QueryOptions<ApiResult<Method>> = {},
): UseQueryResult<ApiResult<Method>> {
  return useQuery<ApiResult<Method>>({
    queryKey: [method, params],
    queryFn: params === undefined ? skipToken : () => call(method, params),
    placeholderData: keepPrevious ? keepPreviousData : undefined,
    staleTime: isStable ? Infinity : 0,
    gcTime: isFresh ? 0 : undefined,
    refetchInterval: ({ state }) => (state.data !== undefined && pollWhile?.(state.data) ? POLL_MS : false),
  });
}

export function refresh(client: QueryClient, areas: Area[]): Promise<void> {
  return client.invalidateQueries({
    predicate: ({ queryKey }) => areas.some((area) => String(queryKey[0]).startsWith(`${area}.`)),
  });
}

interface ActionOptions<Result> {
  /** The areas whose answers this action changes. */
  changes?: Area[];
  onDone?: (result: Result) => void;
  /** The caller shows `error` in its form. Otherwise a failure is a notification. */
  showsError?: boolean;
}

export function useAction<Result, Input = void>(
  work: (input: Input) => Promise<Result>,
  { changes = [], onDone, showsError }: ActionOptions<Result> = {},
): UseMutationResult<Result, Error, Input> {
  const client = useQueryClient();
  return useMutation<Result, Error, Input>({
    mutationFn: (input: Input) => work(input),
    // Forms pass secrets, which should not outlive them.
    gcTime: 0,
    onSuccess(result) {
      onDone?.(result);
      void refresh(client, changes);
    },
    onError: showsError ? undefined : notifyFailure,
  });
}

export function useShellEvent(listener: (event: ShellEvent) => void): void {
  const onEvent = useEffectEvent(listener);
  useEffect(() => engine.subscribe((event) => onEvent(event)), []);
}
