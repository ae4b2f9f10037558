import { appendFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { LIMITS } from '../../engine/base/limits.ts';
import { getResult } from '../../engine/history/results.ts';
import { listRuns } from '../../engine/history/runs.ts';
import { jsonReport } from '../../engine/reports/json-report.ts';
import { importReports } from '../../engine/reports/report-import.ts';
import { runReport } from '../../engine/reports/run-report.ts';
import { baselineOfFile, regressionsSince } from '../../engine/workbench/runs/baseline.ts';
import { readReportFile } from '../../engine/workbench/runs/report-file.ts';
import { exchangeOf, planOf, recordRun, resultOf } from '../support/recorded-runs.ts';
import { scratchDatabase } from '../support/scratch-database.ts';
import { scratchFolder } from '../support/scratch.ts';

// Longer than one read of the file, so that some character is split between two.
const LONG = resultOf('b', 'fail', { exchanges: [exchangeOf('€'.repeat(200_000))] });

function reportOf(results = [resultOf('a', 'pass'), LONG]) {
  const database = scratchDatabase();
  return [...jsonReport(runReport(database, recordRun(database, results)))].join('');
}

function fileOf(content) {
  const file = join(scratchFolder(), 'report.json');
  writeFileSync(file, content);
  return file;
}

test.each([
  ['as written', (text) => text],
  ['with a byte-order mark and CRLF', (text) => `\uFEFF${text.replaceAll('\n', '\r\n')}`],
  ['indented', (text) => JSON.stringify(JSON.parse(text), null, 2)],
  ['in UTF-16', (text) => Buffer.from(`\uFEFF${text}`, 'utf16le')],
])('a report %s is imported unchanged', (_name, save) => {
  const database = scratchDatabase();
  const id = importReports(database, [readReportFile(fileOf(save(reportOf())))]);
  expect(getResult(database, id, 'b')).toEqual(LONG);
});

test.each([
  [/cut short/, (text) => text.slice(0, text.lastIndexOf(']}'))],
  [/Line 3 .* not JSON/, (text) => text.slice(0, -10)],
  [/Line 5 .* after the end/, (text) => text + text],
  [/results\.1\.status/, (text) => text.replace('"status":"fail"', '"status":"bad"')],
])('a damaged report is refused with %s, and nothing is stored', (message, damage) => {
  const database = scratchDatabase();
  expect(() => importReports(database, [readReportFile(fileOf(damage(reportOf())))])).toThrow(message);
  expect(listRuns(database)).toEqual([]);
});

test('a report may be larger than the limit on a file', () => {
  const file = fileOf(reportOf([]).replace(/\]\}\n$/, ''));
  const message = 'x'.repeat(LIMITS.fileBytes / 16);
  for (let id = 0; id < 16; id += 1)
    appendFileSync(file, `${JSON.stringify(resultOf(`${id}`, 'pass', { message }))},\n`);
  appendFileSync(file, `${JSON.stringify(resultOf('last', 'fail'))}\n]}\n`);
  expect(statSync(file).size).toBeGreaterThan(LIMITS.fileBytes);
  expect(baselineOfFile(file).statuses.get('last')).toBe('fail');
});

test('a regression is a SHALL test that newly stands in the way, or newly fails', () => {
  const before = { broke: 'pass', lost: 'skip', proven: 'error', still: 'fail', hidden: 'fail', unproven: 'error' };
  const after = {
    broke: 'fail',
    lost: 'error',
    proven: 'fail',
    still: 'fail',
    hidden: 'error',
    unproven: 'inconclusive',
  };
  const results = Object.entries({ ...after, fresh: 'fail' }).map(([id, status]) => resultOf(id, status));
  const { regressions } = regressionsSince(baselineOfFile(fileOf(reportOf(before))), planOf(), [
    ...results,
    resultOf('optional', 'error', { level: 'SHOULD' }),
  ]);
  expect(regressions.map(({ id }) => id)).toEqual(['broke', 'lost', 'proven', 'fresh']);
});
