import { styleText } from 'node:util';
import type { Status } from '../../engine/results/result.ts';

const COLOURS = {
  pass: 'green',
  fail: 'red',
  warn: 'yellow',
  skip: 'gray',
  inconclusive: 'cyan',
  error: 'magenta',
} as const;

/** Text from a server or a guide must not move the cursor, retitle the window or reorder the line. */
export function plain(text: string): string {
  return text.replace(/\r\n/g, '\n').replace(/[^\P{Cc}\n\t]|[\u202A-\u202E\u2066-\u2069]/gu, '\uFFFD');
}

/** Keeps such text from passing for a line of ours, or for a command to a CI log. */
export function oneLine(text: string): string {
  return plain(text).replace(/\s*\n\s*/g, ' ');
}

export function coloured(status: Status, text: string = status): string {
  return styleText(COLOURS[status], text);
}

/** The caller has made any foreign text plain. */
export function print(...lines: string[]): void {
  if (lines.length > 0) process.stdout.write(`${lines.join('\n')}\n`);
}

export function printJson(value: unknown): void {
  print(JSON.stringify(value));
}

/** Waits for a slow reader, so that a large report is never held in memory. Stops when the reader does. */
export async function printPieces(pieces: Iterable<string>): Promise<void> {
  for (const piece of pieces) {
    const failure = await new Promise((resolve) => process.stdout.write(piece, resolve));
    if (failure) return;
  }
}

/** Progress and failures, on standard error. */
export function note(message: string): void {
  process.stderr.write(`${process.stderr.isTTY ? '\r\u001B[K' : ''}${oneLine(message)}\n`);
}

/** A line that the next one replaces. Only a terminal shows it. */
export function flash(message: string): void {
  if (process.stderr.isTTY)
    process.stderr.write(`\r\u001B[K${oneLine(message).slice(0, (process.stderr.columns || 80) - 1)}`);
}

export function tableLines(rows: (string | number)[][]): string[] {
  const cells = rows.map((row) => row.map((cell) => oneLine(String(cell))));
  const widths = (cells[0] ?? []).map((_, column) =>
    cells.reduce((most, row) => Math.max(most, row[column]?.length ?? 0), 0),
  );
  return cells.map((row) =>
    row
      .map((cell, column) => cell.padEnd(widths[column] ?? 0))
      .join('  ')
      .trimEnd(),
  );
}
