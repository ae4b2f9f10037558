import { createPublicKey, sign, verify, type KeyObject } from 'node:crypto';
import { Zip, ZipDeflate } from 'fflate';
import type { Verification } from '../results/verification.ts';
import { certificationReport, type Attestation, type Statement } from './certification-report.ts';
import { jsonReport } from './json-report.ts';
import type { RunReport } from './run-report.ts';
import { fingerprintOf, publicKeyBytes } from './signing-key.ts';
import { testReport } from './test-report.ts';

// The seal is the zip's own end comment, and its signature covers every byte before it. So any zip tool opens the
// archive, and no change escapes: not a file, a name, a date or an added entry.
const SEAL_LABEL = 'fhir-workbench-seal-1';
const SEAL = new RegExp(`^${SEAL_LABEL} ([0-9a-f]{88}) ([0-9a-f]{128})$`);
const SIGNATURE_LENGTH = 128;
const SEAL_LENGTH = SEAL_LABEL.length + 1 + 88 + 1 + SIGNATURE_LENGTH;

export interface Certification {
  html: string;
  archive: Buffer;
  fingerprint: string;
}

export function certify(report: RunReport, attestation: Attestation, key: KeyObject): Certification {
  const fingerprint = fingerprintOf(publicKeyBytes(key));
  const statement: Statement = { ...attestation, selfAttested: true, issuedAt: new Date().toISOString(), fingerprint };
  const html = certificationReport(report, statement);
  const zip = zipOf({
    'certification.html': [html],
    'statement.json': [JSON.stringify({ formatVersion: 1, ...statement, run: report.run }, null, 2)],
    'results.json': jsonReport(report),
    'testreport.json': testReport(report),
  });
  // The last two bytes of a zip without a comment are the comment's length.
  zip.writeUInt16LE(SEAL_LENGTH, zip.length - 2);
  const signed = Buffer.concat([zip, Buffer.from(`${SEAL_LABEL} ${publicKeyBytes(key).toString('hex')} `)]);
  return { html, archive: Buffer.concat([signed, Buffer.from(sign(null, signed, key).toString('hex'))]), fingerprint };
}

export function verifyArchive(archive: Buffer): Omit<Verification, 'signedHere'> {
  const [, keyHex, signatureHex] = SEAL.exec(archive.subarray(-SEAL_LENGTH).toString('latin1')) ?? [];
  if (!keyHex || !signatureHex) {
    const problem = 'The file has no seal: it was packed again, cut short or added to, or is no evidence archive.';
    return { intact: false, fingerprint: null, problems: [problem] };
  }
  const publicKey = Buffer.from(keyHex, 'hex');
  const intact = isSignedBy(publicKey, archive.subarray(0, -SIGNATURE_LENGTH), Buffer.from(signatureHex, 'hex'));
  return {
    intact,
    fingerprint: fingerprintOf(publicKey),
    problems: intact ? [] : ['The archive has been changed since it was signed.'],
  };
}

function isSignedBy(publicKey: Buffer, data: Buffer, signature: Buffer): boolean {
  try {
    return verify(null, data, createPublicKey({ key: publicKey, type: 'spki', format: 'der' }), signature);
  } catch {
    return false;
  }
}

function zipOf(files: Record<string, Iterable<string>>): Buffer {
  const chunks: Uint8Array[] = [];
  const zip = new Zip((error, chunk) => {
    if (error) throw error;
    chunks.push(chunk);
  });
  for (const [name, pieces] of Object.entries(files)) {
    const file = new ZipDeflate(name);
    zip.add(file);
    for (const piece of pieces) file.push(Buffer.from(piece));
    file.push(new Uint8Array(), true);
  }
  zip.end();
  return Buffer.concat(chunks);
}
