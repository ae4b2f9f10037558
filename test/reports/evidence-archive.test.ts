import { join } from 'node:path';
import { strFromU8, unzipSync, zipSync } from 'fflate';
import { expect, test } from 'vitest';
import { certify, verifyArchive } from '../../engine/reports/evidence-archive.ts';
import { runReport } from '../../engine/reports/run-report.ts';
import { signingKey } from '../../engine/reports/signing-key.ts';
import { recordRun } from '../support/recorded-runs.ts';
import { scratchDatabase } from '../support/scratch-database.ts';
import { scratchFolder } from '../support/scratch.ts';

function certified(keyFile = join(scratchFolder(), 'key.pem')) {
  const database = scratchDatabase();
  const report = runReport(database, recordRun(database, { a: 'pass', b: 'fail' }));
  return certify(report, { vendor: 'Vendor', product: 'Server', productVersion: '1' }, signingKey(keyFile));
}

test('the archive is an ordinary zip that verifies', () => {
  const { archive, html, fingerprint } = certified();
  const files = unzipSync(archive);
  expect(strFromU8(files['certification.html'])).toBe(html);
  expect(JSON.parse(strFromU8(files['results.json'])).results).toHaveLength(2);
  expect(verifyArchive(archive)).toEqual({ intact: true, fingerprint, problems: [] });
});

test('a change to any one byte is detected', () => {
  const { archive } = certified();
  const undetected = [...archive.keys()].filter((index) => {
    const changed = Buffer.from(archive);
    changed[index] ^= 1 << (index % 8);
    return verifyArchive(changed).intact;
  });
  expect(undetected).toEqual([]);
});

test('packing again, adding and cutting are detected', () => {
  const { archive } = certified();
  const changed = [
    Buffer.from(zipSync(unzipSync(archive))),
    Buffer.concat([archive, Buffer.from('\n')]),
    archive.subarray(1),
    Buffer.alloc(0),
  ];
  expect(changed.map((each) => verifyArchive(each).intact)).toEqual([false, false, false, false]);
});

test('an installation keeps its key, and another has its own', () => {
  const keyFile = join(scratchFolder(), 'key.pem');
  expect(certified(keyFile).fingerprint).toBe(certified(keyFile).fingerprint);
  expect(certified().fingerprint).not.toBe(certified(keyFile).fingerprint);
});
