import { codeOf, messageOf, WorkbenchError } from '../base/workbench-error.ts';
import type { ApiFailure } from './api/api.ts';

/** Any error as a problem and a next step. */
export function failureOf(error: unknown): ApiFailure {
  if (error instanceof WorkbenchError) return { problem: error.problem, remedy: error.remedy };
  if (codeOf(error) === 'ENOSPC') return { problem: 'The disk is full.', remedy: 'Free some space and try again.' };
  if (error instanceof Error && 'syscall' in error) {
    return { problem: `The system refused: ${error.message}.`, remedy: 'Check the path and its permissions.' };
  }
  if (process.env.FHIR_WORKBENCH_DEBUG) console.error(error);
  return {
    problem: `FHIR Workbench failed unexpectedly: ${messageOf(error)}.`,
    remedy: 'This is a bug; please report it. FHIR_WORKBENCH_DEBUG=1 prints where it happened.',
  };
}
