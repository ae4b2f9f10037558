import { WorkbenchError } from '../../engine/base/workbench-error.ts';
import type { Attestation } from '../../engine/reports/certification-report.ts';
import { writeWhole } from '../../engine/workbench/files.ts';
import { historyHandlers } from '../../engine/workbench/runs/history-handlers.ts';
import { certifyRun, verifyFile } from '../../engine/workbench/runs/certification.ts';
import { VERDICT_WORDS } from '../../engine/workbench/vocabulary.ts';
import type { FormatFlag, Invocation } from '../action.ts';
import { oneLine, print, printJson } from '../output/terminal.ts';
import { runNamed } from '../run-name.ts';
import { terminalServices } from '../terminal-services.ts';

export async function waive({
  workspace,
  args: [name = '', testId = '', reason = ''],
}: Invocation<object>): Promise<number> {
  await using services = terminalServices(workspace);
  await historyHandlers(services)['runs.waive']({ runId: runNamed(services, name).id, testId, reason });
  return 0;
}

export async function certify({
  workspace,
  args: [name = ''],
  flags,
}: Invocation<FormatFlag & Attestation & { out: string }>): Promise<number> {
  await using services = terminalServices(workspace);
  const { vendor, product, productVersion, out } = flags;
  if (![vendor, product, productVersion].every((text) => text.trim())) {
    throw new WorkbenchError('The vendor, product or version is empty.', 'State all three.');
  }
  const run = runNamed(services, name);
  const { html, archive, fingerprint } = certifyRun(services, run.id, { vendor, product, productVersion });
  const stem = out.replace(/\.(zip|html)$/i, '');
  const files = { archive: `${stem}.zip`, report: `${stem}.html` };
  writeWhole(files.archive, [archive]);
  writeWhole(files.report, [html]);
  if (flags.format === 'json') printJson({ ...files, fingerprint, verdict: run.verdict });
  else
    print(
      oneLine(`Wrote ${files.report} and ${files.archive}.`),
      `Verdict: ${VERDICT_WORDS[run.verdict]}`,
      `Key fingerprint: ${fingerprint}`,
    );
  return 0;
}

export async function verify({
  workspace,
  args: [file = ''],
  flags,
}: Invocation<FormatFlag & { fingerprint?: string }>): Promise<number> {
  await using services = terminalServices(workspace);
  const verification = verifyFile(services, file, flags.fingerprint);
  const { intact, fingerprint, signedHere, problems } = verification;
  if (flags.format === 'json') printJson(verification);
  else if (!intact) print(...problems);
  else {
    print(`The archive is unchanged since it was signed with the key ${fingerprint}.`);
    if (signedHere) print("That is this installation's key.");
    else if (!flags.fingerprint)
      print('Anyone can sign with a key of their own: compare it with the one that the vendor gave you.');
  }
  return intact ? 0 : 1;
}
