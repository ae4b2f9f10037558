import { describeTime } from '../results/wording.ts';
import { page } from './html/page.ts';
import { code, facts } from './html/parts.ts';
import { groupByCause, resultSection } from './html/result-sections.ts';
import {
  coverageSection,
  profileSection,
  runFacts,
  switchedOffSection,
  verdictBanner,
  waiverSection,
} from './html/run-sections.ts';
import { markup } from './markup.ts';
import type { RunReport } from './run-report.ts';

export interface Attestation {
  vendor: string;
  product: string;
  productVersion: string;
}

export interface Statement extends Attestation {
  selfAttested: true;
  issuedAt: string;
  fingerprint: string;
}

export function certificationReport(report: RunReport, statement: Statement): string {
  const { vendor, product, productVersion, issuedAt, fingerprint } = statement;
  const groups = groupByCause(report.results(), { withEvidence: false });
  return page(`Self-certification: ${product} ${productVersion}`, [
    markup`<p class="soft">This report is <b>self-attested</b>. ${vendor} ran the tests and issued it; no independent body has checked or endorsed it.</p>`,
    verdictBanner(report.run),
    facts({
      Vendor: vendor,
      Product: product,
      Version: productVersion,
      Issued: describeTime(issuedAt),
      'Signing key': code(fingerprint),
    }),
    markup`<h2>What was tested</h2>`,
    runFacts(report.run),
    profileSection(report),
    resultSection('Failures and warnings', groups, ['fail', 'warn']),
    waiverSection(report),
    resultSection('Not shown', groups, ['error', 'inconclusive']),
    resultSection('Skipped', groups, ['skip'], false),
    switchedOffSection(report),
    coverageSection(report),
    markup`<h2>Checking this report</h2><p>The evidence archive holds this report and every result.
<code>fhir-workbench verify ARCHIVE --fingerprint KEY</code> shows that it is unchanged since it was signed.
Get the key's fingerprint from the vendor directly, not from this page.</p>`,
  ]);
}
