import { WorkbenchError } from '../../base/workbench-error.ts';
import { parseBaseUrl } from '../../client/base-url.ts';
import { getRun, listRuns } from '../../history/runs.ts';
import type { RunSummary } from '../../results/run-record.ts';
import type { Services } from '../services.ts';

export { compareRuns, regressionsOf } from '../../history/compare.ts';
export { runsWithLeftovers } from '../../history/leftovers.ts';
export { resultRows } from '../../history/results.ts';

/** By its number, by "last", or the newest with that label. */
export function findRun({ database }: Services, name: string): RunSummary {
  if (/^#?\d+$/.test(name)) return getRun(database, Number(name.replace('#', '')));
  const [run] = listRuns(database, { limit: 1, label: name === 'last' ? undefined : name });
  if (run) return run;
  const problem = name === 'last' ? 'The history has no runs yet.' : `No run has the label "${name}".`;
  throw new WorkbenchError(problem, 'List the runs with "fhir-workbench runs".');
}

/** A URL as the history spells it. */
export function storedUrl(url: string): string {
  return url.startsWith('urn:') ? url : parseBaseUrl(url).url;
}
