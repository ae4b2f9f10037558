import { STATUSES } from '../../results/result.ts';
import type { RunSummary } from '../../results/run-record.ts';
import { describeCounts, describeTime, percent, profileName, VERDICT_WORDS } from '../../results/wording.ts';
import { markup, type Content, type Markup } from '../markup.ts';
import type { RunReport } from '../run-report.ts';
import { code, facts, table, verdictBadge } from './parts.ts';

export function verdictBanner(run: RunSummary): Markup {
  return markup`<div class="banner ${run.verdict}"><strong>${VERDICT_WORDS[run.verdict]}</strong>
<p>${describeCounts(run.counts)}. Pass rate ${percent(run.passRate)} of the tests that applied.</p>
${run.partial.length > 0 && markup`<p><b>Partial run:</b> ${run.partial.join('; ')}. ${run.stopReason}</p>`}
${run.suite.reductions && markup`<p><b>Reduced suite:</b> ${run.suite.reductions.join('; ')}.</p>`}
${run.options.sandboxFaults && markup`<p><b>Practice run:</b> the server was the workbench's own sandbox.</p>`}</div>`;
}

export function runFacts(run: RunSummary): Markup {
  const { endpoint, guide, suite, options } = run;
  return facts({
    Endpoint: [endpoint.name && `${endpoint.name}, `, code(endpoint.url)],
    'Server says it is': [endpoint.software, endpoint.fhirVersion && `FHIR ${endpoint.fhirVersion}`]
      .filter(Boolean)
      .join(', '),
    Guide: guide && `${guide.name} ${guide.version ?? ''} (FHIR ${guide.fhirVersion})`,
    'Guide hash': code(guide?.hash),
    Suite: suite.name,
    'Suite hash': code(suite.hash),
    'Rejection tests': options.rejectionLevel && `count as ${options.rejectionLevel}`,
    Writes: options.allowWrites ? 'allowed' : 'not allowed',
    Bodies: !options.keepBodies && 'not kept',
    Tests: `${run.total} of ${run.plannedTests} ran${options.selection ? `; only ${options.selection}` : ''}`,
    'Sandbox faults': options.sandboxFaults?.join(', '),
    Run: `${run.id}${run.label ? ` (${run.label})` : ''}, started ${describeTime(run.startedAt)}`,
    'Left on the server': run.leftovers > 0 && `${run.leftovers} resources`,
    Origin: options.imported && 'imported from JSON reports',
    Workbench: `FHIR Workbench ${run.workbenchVersion}`,
  });
}

export function profileSection({ profiles }: RunReport): Markup {
  const rows = profiles.map(({ profile, verdict, counts, passRate }) => [
    profileName(profile),
    verdictBadge(verdict),
    ...STATUSES.map((status) => counts[status]),
    percent(passRate),
  ]);
  return markup`<h2>Verdict by profile</h2>${table(['Profile', 'Verdict', ...STATUSES, 'Pass rate'], rows, 'numbers')}`;
}

export function coverageSection({ gaps }: RunReport): Content {
  const { coverage, uncoveredRules, guideFaults } = gaps;
  if (!coverage) return markup`<h2>Rule coverage</h2><p>Not known: this suite was not generated from a guide.</p>`;
  const byReason = Map.groupBy(uncoveredRules, ({ status, reason }) => `${status}: ${reason}`);
  const rows = [...byReason].map(([reason, rules]) => [reason, rules.map(({ rule }) => markup`${code(rule)}<br>`)]);
  return markup`<h2>Rule coverage</h2>
<p>Of the guide's ${coverage.total} rules, ${coverage.covered} have a test, ${coverage.untestable} cannot be tested and ${coverage.missed} were missed.</p>
${rows.length > 0 && table(['Why there is no test', 'Rules'], rows)}
${guideFaults.length > 0 && markup`<h3>Faults of the guide, not held against the server</h3><ul>${guideFaults.map((fault) => markup`<li>${fault}</li>`)}</ul>`}`;
}

export function switchedOffSection({ gaps }: RunReport): Markup {
  const rows = gaps.switchedOff.map(({ id, title }) => [code(id), title]);
  return markup`<h2>Tests switched off</h2>${rows.length > 0 ? table(['Test', 'Title'], rows) : markup`<p>None.</p>`}`;
}

export function waiverSection({ waivers }: RunReport): Markup {
  const rows = waivers.map(({ testId, reason }) => [code(testId), reason]);
  return markup`<h2>Waivers</h2>${
    rows.length > 0
      ? markup`<p>A waiver explains a result. It changes no status and no verdict.</p>${table(['Test', 'Reason'], rows)}`
      : markup`<p>None.</p>`
  }`;
}
