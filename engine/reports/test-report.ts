import type { Status, TestResult } from '../results/result.ts';
import type { RunState, Verdict } from '../results/run-record.ts';
import type { RunReport } from './run-report.ts';

const REPORT_STATUS: Record<RunState, string> = {
  running: 'in-progress',
  completed: 'completed',
  cancelled: 'stopped',
  aborted: 'stopped',
  interrupted: 'stopped',
};
const REPORT_RESULT: Record<Verdict, string> = { conforms: 'pass', 'does-not-conform': 'fail', 'not-shown': 'pending' };
/** TestReport has no word for `inconclusive`, so each message also starts with our own status. */
const ASSERT_RESULT: Record<Status, string> = {
  pass: 'pass',
  fail: 'fail',
  warn: 'warning',
  skip: 'skip',
  inconclusive: 'error',
  error: 'error',
};

/** A FHIR TestReport, in the release of the guide. */
export function* testReport({ run, results }: RunReport): Generator<string> {
  const suiteUri = `urn:fhir-workbench:suite:${run.suite.hash}`;
  const isR5 = (run.guide?.fhirVersion ?? run.endpoint.fhirVersion)?.startsWith('5');
  const head = {
    resourceType: 'TestReport',
    id: `run-${run.id}`,
    name: fhirString(run.suite.name),
    status: REPORT_STATUS[run.state],
    testScript: isR5
      ? suiteUri
      : { identifier: { system: 'urn:ietf:rfc:3986', value: suiteUri }, display: fhirString(run.suite.name) },
    result: REPORT_RESULT[run.verdict],
    score: run.passRate === null ? undefined : Math.floor(run.passRate * 10_000) / 100,
    tester: 'FHIR Workbench',
    issued: run.finishedAt ?? run.startedAt,
    participant: [
      { type: 'test-engine', uri: 'urn:fhir-workbench:engine', display: `FHIR Workbench ${run.workbenchVersion}` },
      { type: 'server', uri: run.endpoint.url, display: fhirString(run.endpoint.name) },
    ],
  };
  yield JSON.stringify(head).slice(0, -1);
  let count = 0;
  for (const result of results()) yield `${count++ === 0 ? ',"test":[' : ','}\n${JSON.stringify(testOf(result))}`;
  yield count === 0 ? '}\n' : '\n]}\n';
}

function testOf({ id, title, level, status, message, exchanges }: TestResult): object {
  const operations = exchanges.map(({ label, request, response, failure }) => ({
    operation: {
      result: response ? 'pass' : 'error',
      message: markdown(`${label}: ${request.method} ${request.url} gave ${response?.status ?? failure}`),
    },
  }));
  const assert = { result: ASSERT_RESULT[status], message: markdown(`${status}: ${message}`) };
  return { name: fhirString(id), description: fhirString(`${level}: ${title}`), action: [...operations, { assert }] };
}

/** FHIR strings are never empty, hold no control characters and stay well under a megabyte. */
function fhirString(text = ''): string | undefined {
  const printable = text
    .slice(0, 100_000)
    .toWellFormed()
    .replace(/[^\P{Cc}\n]/gu, ' ');
  return printable.trim() || undefined;
}

/** Viewers render this field, and a server's words must not become links or markup there. */
function markdown(text: string): string | undefined {
  return fhirString(text.replace(/[\\`*_[\]<>#|&]/g, '\\$&'));
}
