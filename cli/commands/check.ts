import { faultsOfGuide } from '../../engine/workbench/guides/check.ts';
import { openGuide } from '../../engine/workbench/guides/open-guide.ts';
import { toOperationOutcome } from '../../engine/workbench/guides/validate.ts';
import type { FormatFlag, Invocation } from '../action.ts';
import { releaseOf } from '../flag-values.ts';
import { describeFindings, errorCount, findingLines } from '../output/findings.ts';
import { counted, flash, oneLine, print, printJson } from '../output/terminal.ts';

export async function check({
  workspace,
  flags,
}: Invocation<FormatFlag & { ig: string[]; fhir?: string }>): Promise<number> {
  const open = await openGuide(workspace, flags.ig, { fhirVersion: releaseOf(flags.fhir), progress: flash });
  const files = await faultsOfGuide(open);
  flash('');
  for (const { file, findings } of files) {
    if (flags.format === 'json') printJson({ file, outcome: toOperationOutcome(findings) });
    else print(...findingLines(file, findings));
  }
  const findings = files.flatMap((file) => file.findings);
  if (flags.format === 'text')
    print(`${oneLine(open.guide.name)}: ${counted(open.guide.files.length, 'file')}, ${describeFindings(findings)}`);
  return errorCount(findings) > 0 ? 1 : 0;
}
