import { WorkbenchError } from '../../engine/base/workbench-error.ts';
import { openGuide, profileUrl } from '../../engine/workbench/guides/open-guide.ts';
import { toOperationOutcome, validateFile } from '../../engine/workbench/guides/validate.ts';
import type { FormatFlag, Invocation } from '../action.ts';
import { releaseOf } from '../flag-values.ts';
import { describeFindings, faultLines, foldedUncheckedLines } from '../output/findings.ts';
import { note, oneLine, print, printJson } from '../output/terminal.ts';

type Flags = FormatFlag & { ig?: string[]; profile?: string[]; fhir?: string };

export async function validate({ workspace, args: files, flags }: Invocation<Flags>): Promise<number> {
  const open = await openGuide(workspace, flags.ig ?? [], { fhirVersion: releaseOf(flags.fhir) });
  const profiles = flags.profile ?? [];
  const absent = profiles.filter((given) => !profileUrl(open, given));
  const { missingDependencies } = open.guide;
  if (missingDependencies.length > 0)
    note(`Not found, so what they define goes unchecked: ${missingDependencies.join(', ')}.`);
  for (const given of absent) {
    note(
      `The profile ${given} is not among the definitions loaded, so it goes unchecked. Check its URL, and name its guide with --ig.`,
    );
  }
  const clean = absent.length > 0 ? 'not fully checked' : 'valid';
  let code = absent.length > 0 ? 2 : 0;
  for (const file of files) {
    try {
      const { valid, findings } = await validateFile(open, file, profiles);
      if (flags.format === 'json') printJson({ file, outcome: toOperationOutcome(findings) });
      else
        print(
          ...foldedUncheckedLines([{ file, findings }]),
          ...faultLines(file, findings),
          `${oneLine(file)}: ${valid ? clean : 'invalid'} (${describeFindings(findings)})`,
        );
      code = Math.max(code, valid ? 0 : 1);
    } catch (error) {
      // One file that cannot be opened does not cost the verdicts on the others.
      if (!(error instanceof WorkbenchError)) throw error;
      note(error.message);
      code = 2;
    }
  }
  return code;
}
