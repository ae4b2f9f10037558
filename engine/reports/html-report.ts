import { page } from './html/page.ts';
import { groupByCause, resultSection } from './html/result-sections.ts';
import {
  coverageSection,
  profileSection,
  runFacts,
  switchedOffSection,
  verdictBanner,
  waiverSection,
} from './html/run-sections.ts';
import type { RunReport } from './run-report.ts';

export function* htmlReport(report: RunReport): Generator<string> {
  const { run } = report;
  const groups = groupByCause(report.results(), { withEvidence: true });
  yield page(`Run ${run.id}: ${run.suite.name}`, [
    verdictBanner(run),
    runFacts(run),
    profileSection(report),
    resultSection('Things to fix', groups, ['fail', 'warn']),
    resultSection('Not shown', groups, ['error', 'inconclusive']),
    resultSection('Skipped', groups, ['skip'], false),
    resultSection('Passed', groups, ['pass'], false),
    coverageSection(report),
    switchedOffSection(report),
    waiverSection(report),
  ]);
}
