import type { RunReport } from './run-report.ts';

const COLUMNS = 'run,id,title,kind,level,status,message,profile,source,cause,expected,received,durationMs,waiver';

/** Starts with a byte-order mark, without which spreadsheets misread non-ASCII text. */
export function* csvReport({ run, waivers, results }: RunReport): Generator<string> {
  const reasons = new Map(waivers.map(({ testId, reason }) => [testId, reason]));
  yield `\uFEFF${COLUMNS}\r\n`;
  for (const result of results()) {
    const { id, title, kind, level, status, message, profile, source, cause, expected, received } = result;
    const texts = [
      id,
      title,
      kind,
      level,
      status,
      message,
      profile,
      source.rule ?? source.url,
      cause,
      expected,
      received,
    ];
    yield `${[run.id, ...texts.map(cell), Math.round(result.durationMs), cell(reasons.get(id))].join(',')}\r\n`;
  }
}

/** An apostrophe keeps a spreadsheet from running text as a formula. Quotes are kept on for those that split at `;`. */
function cell(text = ''): string {
  const inert = /^(\s*[=+\-@＝＋－＠]|[\t\r\n])/.test(text) ? `'${text}` : text;
  return /^[\w./:-]*$/.test(inert) ? inert : `"${inert.replaceAll('"', '""')}"`;
}
