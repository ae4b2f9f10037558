import { WorkbenchError } from '../../base/workbench-error.ts';

/** An expression that does not compile, or cannot be evaluated on the data at hand. */
export class FhirPathError extends WorkbenchError {
  constructor(problem: string) {
    super(problem, 'Check the FHIRPath expression.');
    this.name = 'FhirPathError';
  }
}
