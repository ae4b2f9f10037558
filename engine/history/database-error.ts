import { codeOf, messageOf, WorkbenchError } from '../base/workbench-error.ts';

/** Turns the SQLite failures that a user can mend into advice. Any other error comes back as it was. */
export function explainDatabaseError(error: unknown, file: string): unknown {
  const code = codeOf(error) ?? '';
  const explain = (problem: string, remedy: string): WorkbenchError =>
    new WorkbenchError(problem, remedy, { cause: error });
  if (code === 'SQLITE_FULL') {
    return explain(
      `The disk that holds ${file} is full. What was stored before is intact.`,
      'Free some space, or set FHIR_WORKBENCH_HOME to a folder on another disk.',
    );
  }
  if (code === 'SQLITE_NOTADB' || code.startsWith('SQLITE_CORRUPT')) {
    return explain(
      `The history in ${file} is damaged or is not a database (${messageOf(error)}). It has been left as it is.`,
      'Restore it from a backup, or move it aside to start an empty history.',
    );
  }
  if (code.startsWith('SQLITE_BUSY')) {
    return explain(`Another program keeps ${file} locked.`, 'Close that program and try again.');
  }
  if (/^SQLITE_(CANTOPEN|READONLY|PERM|IOERR)/.test(code)) {
    return explain(
      `The history in ${file} cannot be read or written (${messageOf(error)}).`,
      'Check that the disk has space and the folder is writable, or set FHIR_WORKBENCH_HOME to another folder.',
    );
  }
  return error;
}
