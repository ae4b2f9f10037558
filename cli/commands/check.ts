import { counted } from '../../engine/base/counted.ts';
import { faultsOfGuide } from '../../engine/workbench/guides/check.ts';
import { openGuide } from '../../engine/workbench/guides/open-guide.ts';
import { toOperationOutcome } from '../../engine/workbench/guides/validate.ts';
import type { FormatFlag, Invocation } from '../action.ts';
import { releaseOf } from '../flag-values.ts';
import { describeFindings, errorCount, foldedFaultLines, foldedUncheckedLines } from '../output/findings.ts';
import { flash, oneLine, print, printJson } from '../output/terminal.ts';

export async function check({
  workspace,
  flags,
}: Invocation<FormatFlag & { ig: string[]; fhir?: string }>): Promise<number> {
  const open = await openGuide(workspace, flags.ig, { fhirVersion: releaseOf(flags.fhir), progress: flash });
  const files = await faultsOfGuide(open);
  flash('');
  const findings = files.flatMap((file) => file.findings);
  if (flags.format === 'json') {
    for (const each of files) printJson({ file: each.file, outcome: toOperationOutcome(each.findings) });
  } else {
    // The faults come last, where they stay on the screen.
    for (const line of foldedUncheckedLines(files)) print(line);
    for (const each of files) for (const line of foldedFaultLines(each.file, each.findings)) print(line);
    print(`${oneLine(open.guide.name)}: ${counted(open.guide.files.length, 'file')}, ${describeFindings(findings)}`);
  }
  return errorCount(findings) > 0 ? 1 : 0;
}
