import { existsSync, readFileSync, statSync } from 'node:fs';
import { describeBytes, LIMITS } from '../../base/limits.ts';
import { WorkbenchError } from '../../base/workbench-error.ts';
import type { Attestation } from '../../reports/certification-report.ts';
import { certify, verifyArchive, type Certification } from '../../reports/evidence-archive.ts';
import { runReport } from '../../reports/run-report.ts';
import { fingerprintOf, publicKeyBytes, signingKey } from '../../reports/signing-key.ts';
import type { Verification } from '../../results/verification.ts';
import type { Services } from '../services.ts';

const KEY_FILE = 'signing-key.pem';

export function certifyRun({ database, workspace }: Services, runId: number, attestation: Attestation): Certification {
  const report = runReport(database, runId);
  if (report.run.state === 'running') throw new WorkbenchError(`Run ${runId} is still going.`, 'Wait for it to end.');
  return certify(report, attestation, signingKey(workspace.path(KEY_FILE)));
}

/** With `expectedKey`, an archive signed by any other key counts as changed. */
export function verifyFile({ workspace }: Services, path: string, expectedKey?: string): Verification {
  const stats = statSync(path, { throwIfNoEntry: false });
  if (!stats?.isFile() || stats.size > LIMITS.archiveBytes) {
    throw new WorkbenchError(
      `${path} is not a file of at most ${describeBytes(LIMITS.archiveBytes)}.`,
      'Give the evidence archive (.zip).',
    );
  }
  const verification = verifyArchive(readFileSync(path));
  if (
    verification.intact &&
    expectedKey !== undefined &&
    verification.fingerprint !== expectedKey.trim().toLowerCase()
  ) {
    verification.intact = false;
    verification.problems.push(`The archive was signed with another key: ${verification.fingerprint}.`);
  }
  const keyFile = workspace.path(KEY_FILE);
  const own = existsSync(keyFile) && fingerprintOf(publicKeyBytes(signingKey(keyFile)));
  return { ...verification, signedHere: verification.intact && verification.fingerprint === own };
}
