import type { ApiFailure, ApiResult } from '../../engine/workbench/api/api.ts';
import type { ApiMethod, ApiParams } from '../../engine/workbench/api/params.ts';
import { engine } from '../host/host.ts';

export class ApiError extends Error {
  readonly failure: ApiFailure;

  constructor(failure: ApiFailure) {
    super(failure.problem);
    this.failure = failure;
  }
}

export function failureOf(error: unknown): ApiFailure {
  if (error instanceof ApiError) return error.failure;
  return { problem: error instanceof Error ? error.message : String(error), remedy: 'Try again.' };
}

export async function call<Method extends ApiMethod>(
  method: Method,
  params: ApiParams<Method>,
): Promise<ApiResult<Method>> {
  const reply = await engine.call(method, params);
  if ('error' in reply) throw new ApiError(reply.error);
  return reply.result as ApiResult<Method>;
}
