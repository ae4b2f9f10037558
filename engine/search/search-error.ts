import { WorkbenchError } from '../base/workbench-error.ts';

/** A search that cannot be carried out as written. */
export class SearchError extends WorkbenchError {
  /** An OperationOutcome issue type. */
  readonly code: 'invalid' | 'not-supported';

  constructor(code: SearchError['code'], problem: string, remedy: string) {
    super(problem, remedy);
    this.name = 'SearchError';
    this.code = code;
  }
}

export function malformedValue(text: string, expected: string): SearchError {
  return new SearchError('invalid', `The search value "${text}" is malformed.`, `Give ${expected}.`);
}
