import { counted } from '../../engine/base/counted.ts';
import { openGuide } from '../../engine/workbench/guides/open-guide.ts';
import { generateInto } from '../../engine/workbench/suites/generate.ts';
import { describeCoverage, TEST_KINDS } from '../../engine/workbench/vocabulary.ts';
import type { FormatFlag, Invocation } from '../action.ts';
import { choicesOf, releaseOf } from '../flag-values.ts';
import { flash, note, oneLine, print, printJson } from '../output/terminal.ts';

const MOST_FAULTS_SHOWN = 10;

interface Flags extends FormatFlag {
  ig: string[];
  out: string;
  name?: string;
  rejectionLevel?: string;
  profile?: string[];
  kind?: string[];
  capabilityStatement?: string;
  fhir?: string;
}

export async function generate({ workspace, flags }: Invocation<Flags>): Promise<number> {
  const families = choicesOf('--kind', flags.kind, TEST_KINDS);
  const [rejectionLevel] =
    choicesOf('--rejection-level', [flags.rejectionLevel ?? 'SHALL'], ['SHALL', 'SHOULD'] as const) ?? [];
  const open = await openGuide(workspace, flags.ig, { fhirVersion: releaseOf(flags.fhir), progress: flash });
  const { tests, rules, guideFaults } = await generateInto(flags.out, open, {
    name: flags.name,
    rejectionLevel,
    families,
    profiles: flags.profile,
    capabilityStatement: flags.capabilityStatement,
    onProgress: ({ step, done, total }) => flash(`${step} (${done} of ${total})`),
  });
  flash('');
  for (const fault of guideFaults.slice(0, MOST_FAULTS_SHOWN)) note(`Fault of the guide: ${fault}`);
  if (guideFaults.length > MOST_FAULTS_SHOWN) note(`suite.json lists all ${guideFaults.length} faults of the guide.`);
  if (flags.format === 'json') printJson({ tests, rules });
  else print(`Wrote ${counted(tests, 'test')} to ${oneLine(flags.out)}.`, describeCoverage(rules));
  return 0;
}
