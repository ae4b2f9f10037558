import type { RunSummary } from '../../engine/results/run-record.ts';
import { executeRun } from '../../engine/workbench/runs/execute-run.ts';
import { bundledSuites } from '../../engine/workbench/suites/locate-suite.ts';
import { describeCounts, VERDICT_WORDS } from '../../engine/workbench/vocabulary.ts';
import type { FormatFlag, Invocation } from '../action.ts';
import { flash, oneLine, print, printJson, tableLines } from '../output/terminal.ts';
import { runProgress } from '../run-progress.ts';
import { stopSignal } from '../stop-signal.ts';
import { terminalServices } from '../terminal-services.ts';

export async function demo({ workspace, flags }: Invocation<FormatFlag>): Promise<number> {
  await using services = terminalServices(workspace);
  const signal = stopSignal();
  const runs: RunSummary[] = [];
  for (const { path } of bundledSuites()) {
    const { run } = await executeRun(
      services,
      { suite: path, target: { sandboxFaults: [] } },
      { ...runProgress(), signal },
    );
    if (signal.aborted) return 2;
    runs.push(run);
  }
  flash('');
  if (flags.format === 'json') printJson({ runs });
  else {
    const rows = runs.map(({ id, suite, verdict, counts }) => [
      id,
      suite.name,
      VERDICT_WORDS[verdict],
      describeCounts(counts),
    ]);
    print(
      '',
      ...tableLines([['Run', 'Suite', 'Verdict', 'Results'], ...rows]),
      '',
      `The runs are stored in ${oneLine(workspace.folder)}. Next:`,
      ...tableLines([
        [
          `  fhir-workbench run ${runs.at(-1)?.suite.name} --sandbox --fault accept-invalid`,
          'see a faulty server fail',
        ],
        ['  fhir-workbench trend', 'see the pass rate across runs'],
        ['  fhir-workbench generate --ig GUIDE --out SUITE', 'make a suite from your guide'],
        ['  fhir-workbench run SUITE --url URL --allow-writes', 'test your server'],
      ]),
    );
  }
  return runs.every(({ blocking, state }) => blocking === 0 && state === 'completed') ? 0 : 1;
}
