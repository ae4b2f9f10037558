import { closeSync, openSync, readSync, statSync } from 'node:fs';
import { describeBytes, LIMITS } from '../../base/limits.ts';
import { messageOf, WorkbenchError } from '../../base/workbench-error.ts';
import { decodeText, readTextFile } from '../../fhir/decode-text.ts';
import { GIVE_A_REPORT, type ReportFile } from '../../reports/parse-report.ts';

const CHUNK_BYTES = 256 * 1024;
const NEWLINE = 0x0a;
const OWN_START = '{"formatVersion":';
const RESULTS_START = '"results":[';
const RESULTS_END = ']}';

/** A report as the workbench wrote it has a result to a line, and may be of any size. One laid out anew is read whole. */
export function readReportFile(path: string): ReportFile {
  const head = headLineOf(path);
  if (head === undefined) return { name: path, content: jsonOf(readTextFile(path), path) };
  return { name: path, content: jsonOf(head + RESULTS_END, path), laterResults: resultsIn(path) };
}

function headLineOf(path: string): string | undefined {
  // A pipe can be read only once.
  if (!statSync(path, { throwIfNoEntry: false })?.isFile()) return undefined;
  const [first] = linesOf(path);
  const line = first?.toString('utf8').trim();
  return first && line?.startsWith(OWN_START) && line.endsWith(RESULTS_START) ? decodeText(first, path) : undefined;
}

function* resultsIn(path: string): Generator<unknown> {
  let number = 0;
  let hasEnded = false;
  for (const bytes of linesOf(path)) {
    const place = `Line ${(number += 1)} of ${path}`;
    const line = decodeText(bytes, place).trim();
    if (number === 1 || line === '') continue;
    if (hasEnded) throw new WorkbenchError(`${place} comes after the end of the report.`, 'Keep each in its own file.');
    if (line === RESULTS_END) hasEnded = true;
    else yield jsonOf(line.replace(/,$/, ''), place);
  }
  if (!hasEnded) throw new WorkbenchError(`${path} is cut short.`, 'Get the complete file.');
}

function* linesOf(path: string): Generator<Buffer> {
  const descriptor = openSync(path, 'r');
  try {
    let pending: Buffer[] = [];
    for (;;) {
      const space = Buffer.allocUnsafe(CHUNK_BYTES);
      let rest = space.subarray(0, readSync(descriptor, space));
      if (rest.length === 0) break;
      for (let end = rest.indexOf(NEWLINE); end >= 0; end = rest.indexOf(NEWLINE)) {
        yield Buffer.concat([...pending, rest.subarray(0, end)]);
        pending = [];
        rest = rest.subarray(end + 1);
      }
      if (pending.push(rest) * CHUNK_BYTES > LIMITS.fileBytes) {
        throw new WorkbenchError(`${path} has a line of more than ${describeBytes(LIMITS.fileBytes)}.`, GIVE_A_REPORT);
      }
    }
    yield Buffer.concat(pending);
  } finally {
    closeSync(descriptor);
  }
}

function jsonOf(text: string, place: string): unknown {
  try {
    return JSON.parse(text);
  } catch (error) {
    throw new WorkbenchError(`${place} is not JSON (${messageOf(error)}).`, GIVE_A_REPORT);
  }
}
