import { WorkbenchError } from '../../base/workbench-error.ts';
import { parseBaseUrl } from '../../client/base-url.ts';
import { getRun, listRuns } from '../../history/runs.ts';
import type { RunSummary } from '../../results/run-record.ts';
import type { Services } from '../services.ts';

export { compareRuns } from '../../history/compare.ts';
export { getRun, listRuns };
export { runsWithLeftovers } from '../../history/leftovers.ts';
export { resultRows } from '../../history/results.ts';

const LABEL_PREFIX = 'label:';

/** By its number, by "last", or the newest with that label. "label:" marks a label that looks like one of the others. */
export function findRun({ database }: Services, name: string): RunSummary {
  if (/^#?\d+$/.test(name)) return getRun(database, Number(name.replace('#', '')));
  const label = name.startsWith(LABEL_PREFIX) ? name.slice(LABEL_PREFIX.length) : name;
  const [run] = listRuns(database, { limit: 1, label: name === 'last' ? undefined : label });
  if (run) return run;
  const problem = name === 'last' ? 'The history has no runs yet.' : `No run has the label "${label}".`;
  throw new WorkbenchError(problem, 'List the runs with "fhir-workbench runs".');
}

/** A URL as the history spells it. */
export function storedUrl(url: string): string {
  return url.startsWith('urn:') ? url : parseBaseUrl(url).url;
}
