import type { RunSummary } from '../engine/results/run-record.ts';
import { findRun, listRuns } from '../engine/workbench/runs/find-runs.ts';
import type { Services } from '../engine/workbench/services.ts';
import { note } from './output/terminal.ts';

/** Build numbers are the usual labels, so a number that is also another run's label is pointed out. */
export function runNamed(services: Services, name: string): RunSummary {
  const [labelled] = /^\d+$/.test(name) ? listRuns(services.database, { label: name, limit: 1 }) : [];
  if (labelled && labelled.id !== Number(name)) {
    note(`${name} is read as a run's number. For run ${labelled.id}, which has that label, write label:${name}.`);
  }
  return findRun(services, name);
}
