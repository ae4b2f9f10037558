import { counted } from '../engine/base/counted.ts';
import type { RunObserver } from '../engine/workbench/runs/execute-run.ts';
import { flash, note } from './output/terminal.ts';

/** A terminal gets a line that updates; a log gets one now and then. */
const INTERVAL_MS = process.stderr.isTTY ? 100 : 10_000;

export function runProgress(): RunObserver {
  const show = process.stderr.isTTY ? flash : note;
  let planned = 0;
  let done = 0;
  let shownAt = Date.now();
  return {
    progress: flash,
    onStarted: (run) => {
      planned = run.plannedTests;
      note(
        `Run ${run.id}: ${counted(planned, 'test')} of ${run.suite.name} on ${run.endpoint.name ?? run.endpoint.url}`,
      );
      if (!run.options.allowWrites) note('Tests that write are skipped. Add --allow-writes to run them.');
    },
    onResult: () => {
      done += 1;
      if (Date.now() - shownAt < INTERVAL_MS) return;
      shownAt = Date.now();
      show(`${done} of ${planned}`);
    },
  };
}
