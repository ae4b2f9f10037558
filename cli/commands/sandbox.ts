import { once } from 'node:events';
import { openGuide } from '../../engine/workbench/guides/open-guide.ts';
import { FAULTS, openSandbox } from '../../engine/workbench/guides/sandbox.ts';
import type { Invocation } from '../action.ts';
import { releaseOf } from '../flag-values.ts';
import { print, tableLines } from '../output/terminal.ts';
import { stopSignal } from '../stop-signal.ts';

type Flags = {
  ig?: string[];
  port?: number;
  fault?: string[];
  listFaults?: boolean;
  examples?: boolean;
  fhir?: string;
};

export async function sandbox({ workspace, flags }: Invocation<Flags>): Promise<number> {
  if (flags.listFaults) {
    print(...tableLines(Object.entries(FAULTS)));
    return 0;
  }
  const open = await openGuide(workspace, flags.ig ?? [], { fhirVersion: releaseOf(flags.fhir) });
  const server = await openSandbox(open, { port: flags.port, faults: flags.fault, withExamples: flags.examples });
  const stopped = once(stopSignal(), 'abort');
  print(server.url);
  await stopped;
  await server.close();
  return 0;
}
