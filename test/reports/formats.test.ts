import { DOMParser, onErrorStopParsing } from '@xmldom/xmldom';
import { expect, test } from 'vitest';
import { parseResource } from '../../engine/fhir/parse-resource.ts';
import { coreDefinitions } from '../../engine/guides/core/core-definitions.ts';
import { getRun } from '../../engine/history/runs.ts';
import { trendOf } from '../../engine/history/trend.ts';
import { setWaiver } from '../../engine/history/waivers.ts';
import { certificationReport } from '../../engine/reports/certification-report.ts';
import { FORMATS } from '../../engine/reports/formats.ts';
import { runReport } from '../../engine/reports/run-report.ts';
import { trendReport } from '../../engine/reports/trend-report.ts';
import { isError } from '../../engine/validation/finding.ts';
import { Validator } from '../../engine/validation/validator.ts';
import { exchangeOf, recordRun, resultOf } from '../support/recorded-runs.ts';
import { scratchDatabase } from '../support/scratch-database.ts';

const HOSTILE = '=cmd|"x"</pre><script>alert(1)</script>]]>&\u0000';
const write = (format, report) => [...FORMATS[format].write(report)].join('');

function hostileRun(options = {}) {
  const database = scratchDatabase();
  const texts = { title: HOSTILE, message: HOSTILE, cause: HOSTILE, expected: HOSTILE, profile: HOSTILE };
  const results = [
    resultOf(HOSTILE, 'fail', { ...texts, exchanges: [exchangeOf(HOSTILE, { label: HOSTILE })] }),
    resultOf('warned', 'warn', { level: 'SHOULD' }),
    ...['pass', 'skip', 'inconclusive', 'error'].map((status) => resultOf(status, status)),
  ];
  const gaps = {
    coverage: { total: 3, covered: 2, untestable: 1, missed: 0 },
    uncoveredRules: [{ rule: 'bed/code/binding', status: 'untestable', reason: HOSTILE }],
    switchedOff: [{ id: 'left-out', title: HOSTILE }],
    guideFaults: [HOSTILE],
  };
  const id = recordRun(database, results, { label: HOSTILE, gaps, ...options });
  setWaiver(database, getRun(database, id), { testId: 'warned', reason: 'Planned for spring' });
  return { database, report: runReport(database, id) };
}

test('every HTML report keeps text as text and needs no other file', () => {
  const { database, report } = hostileRun();
  const statement = {
    vendor: HOSTILE,
    product: HOSTILE,
    productVersion: '1',
    issuedAt: report.run.startedAt,
    fingerprint: 'f',
  };
  for (const html of [write('html', report), trendReport(trendOf(database)), certificationReport(report, statement)]) {
    expect(html).toContain('&lt;script&gt;');
    expect(html).not.toMatch(/<script|\s(src|href)=/);
  }
});

test('the first evidence of each cause is open, and a trend names its tests', () => {
  const database = scratchDatabase();
  const failures = ['first', 'second'].map((id) =>
    resultOf(id, 'fail', { title: `The ${id} bed`, cause: 'One cause' }),
  );
  const html = write('html', runReport(database, recordRun(database, failures)));
  expect(html.match(/<details class="evidence"[^>]*>/g).map((tag) => tag.includes('open'))).toEqual([true, false]);
  expect(trendReport(trendOf(database))).toContain('The second bed');
});

test('a self-certification states all that a reader needs to weigh it', () => {
  const { report } = hostileRun();
  const statement = {
    vendor: 'Vendor',
    product: 'Server',
    productVersion: '9.1',
    issuedAt: report.run.startedAt,
    fingerprint: 'f00d',
  };
  const html = certificationReport(report, statement);
  const facts = [
    'self-attested',
    'Server 9.1',
    'https://server.example/fhir',
    'a'.repeat(64),
    'b'.repeat(64),
    'count as SHALL',
  ];
  const gaps = [
    'Does not conform',
    'bed/code/binding',
    'left-out',
    'Planned for spring',
    'It ended in inconclusive.',
    'f00d',
  ];
  for (const text of [...facts, ...gaps]) expect(html).toContain(text);
});

test('JUnit is well-formed, red where the exit code is, and green only for a pass', () => {
  const document = new DOMParser({ onError: onErrorStopParsing }).parseFromString(
    write('junit', hostileRun().report),
    'text/xml',
  );
  const outcomes = [...document.getElementsByTagName('testcase')].map((each) => each.firstChild?.nodeName ?? 'green');
  expect(outcomes).toEqual(['failure', 'error', 'error', 'green', 'skipped', 'skipped']);
  expect(document.getElementsByTagName('failure')[0].getAttribute('message')).toBe(HOSTILE.replace('\u0000', '\uFFFD'));
  expect(document.documentElement.getAttribute('errors')).toBe('2');
});

test('JUnit shows a cancelled run as an error', () => {
  const database = scratchDatabase();
  const id = recordRun(database, { a: 'pass' }, { state: 'cancelled' });
  expect(write('junit', runReport(database, id))).toContain('<error type="cancelled"');
});

test('CSV disarms formulas and quotes its cells', () => {
  const csv = write('csv', hostileRun().report);
  expect(csv).toContain(`"'=cmd|""x""`);
  expect(csv).not.toMatch(/,"?=/);
  expect(csv.trimEnd().split('\r\n')).toHaveLength(7);
});

test.each(['4.0', '4.3', '5.0'])('the TestReport is valid FHIR %s', (fhirVersion) => {
  const { report } = hostileRun({ plan: { guide: { name: 'wards', hash: 'b', fhirVersion } } });
  const definitions = coreDefinitions(fhirVersion);
  const parsed = parseResource(write('testreport', report), definitions.model);
  expect(new Validator(definitions).validate(parsed).filter(isError)).toEqual([]);
  expect(parsed.resource).toMatchObject({ result: 'fail', test: { length: 6 } });
});
