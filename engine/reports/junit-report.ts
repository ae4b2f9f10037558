import { blocksConformance, type TestResult } from '../results/result.ts';
import { profileName } from '../results/wording.ts';
import { markup, type Markup } from './markup.ts';
import type { RunReport } from './run-report.ts';

type Outcome = 'failure' | 'error' | 'skipped';

export function* junitReport({ run, results }: RunReport): Generator<string> {
  const counts = { failure: 0, error: 0, skipped: 0 };
  for (const result of results()) {
    const outcome = outcomeOf(result);
    if (outcome) counts[outcome] += 1;
  }
  // Without this case, a run that was cut short would look green in CI.
  const isUnfinished = run.state !== 'completed';
  const seconds = (Date.parse(run.finishedAt ?? run.startedAt) - Date.parse(run.startedAt)) / 1000;
  const totals = markup`tests="${run.total + Number(isUnfinished)}" failures="${counts.failure}" errors="${counts.error + Number(isUnfinished)}" time="${seconds}"`;
  const properties = Object.entries({
    run: run.id,
    endpoint: run.endpoint.url,
    verdict: run.verdict,
    partial: run.partial.join('; '),
    suiteHash: run.suite.hash,
    rejectionLevel: run.options.rejectionLevel,
  }).filter(([, value]) => value);
  yield markup`<?xml version="1.0" encoding="UTF-8"?>
<testsuites name="FHIR Workbench" ${totals}>
<testsuite name="${run.suite.name}" ${totals} skipped="${counts.skipped}" timestamp="${run.startedAt.slice(0, 19)}">
<properties>${properties.map(([name, value]) => markup`<property name="${name}" value="${value}"/>`)}</properties>
`.text;
  for (const result of results()) yield testCase(run.suite.name, result).text;
  if (isUnfinished) {
    yield markup`<testcase classname="${run.suite.name}" name="The run finished"><error type="${run.state}" message="${run.stopReason ?? run.state}"/></testcase>\n`
      .text;
  }
  yield '</testsuite>\n</testsuites>\n';
}

/** Red exactly where the exit code is, and green only for a pass. */
function outcomeOf(result: TestResult): Outcome | undefined {
  if (blocksConformance(result)) return result.status === 'fail' ? 'failure' : 'error';
  return result.status === 'pass' ? undefined : 'skipped';
}

function testCase(suite: string, result: TestResult): Markup {
  const { id, title, kind, level, status, message, profile, source } = result;
  const outcome = outcomeOf(result);
  const detail = [`${level}: ${title}`, message, source.rule ?? source.url].filter(Boolean).join('\n');
  const body =
    outcome === 'skipped'
      ? markup`<skipped message="${status}: ${message}"/>`
      : outcome && markup`<${outcome} type="${status}" message="${message}">${detail}</${outcome}>`;
  const group = [suite, kind, profile && profileName(profile)].filter(Boolean).join('.');
  return markup`<testcase classname="${group}" name="${id}" time="${(result.durationMs / 1000).toFixed(3)}">${body}</testcase>\n`;
}
