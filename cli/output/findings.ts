import { counted } from '../../engine/base/counted.ts';
import type { Finding } from '../../engine/validation/finding.ts';
import { coloured, oneLine } from './terminal.ts';

const STATUS_OF = { fatal: 'fail', error: 'fail', warning: 'warn', information: 'skip' } as const;

interface Placed {
  file: string;
  finding: Finding;
}

/** `file:line:column:` first, which editors turn into a link. */
function lineOf({ file, finding: { severity, unchecked, position, location, message, ruleId } }: Placed): string {
  const place = position ? `${file}:${position.line}:${position.column}` : file;
  const text = `${location && `${location}: `}${message}${ruleId ? ` [${ruleId}]` : ''}`;
  return `${oneLine(place)}: ${coloured(STATUS_OF[severity], unchecked ? 'unchecked' : severity)}: ${oneLine(text)}`;
}

export function faultLines(file: string, findings: Finding[]): string[] {
  return findings.filter(({ unchecked }) => !unchecked).map((finding) => lineOf({ file, finding }));
}

/** One line for each fault that a file repeats. */
export function foldedFaultLines(file: string, findings: Finding[]): string[] {
  const faults = findings.filter(({ unchecked }) => !unchecked).map((finding) => ({ file, finding }));
  return folded(faults, ({ severity, message }) => `${severity} ${message}`);
}

/** One line for each cause of going unchecked, in all the files. */
export function foldedUncheckedLines(files: { file: string; findings: Finding[] }[]): string[] {
  const unchecked = files.flatMap(({ file, findings }) =>
    findings.filter((finding) => finding.unchecked).map((finding) => ({ file, finding })),
  );
  return folded(unchecked, causeOf);
}

function folded(all: Placed[], keyOf: (finding: Finding) => string): string[] {
  return [...Map.groupBy(all, ({ finding }) => keyOf(finding)).values()].flatMap((group) =>
    group
      .slice(0, 1)
      .map((first) => lineOf(first) + (group.length > 1 ? ` (and ${group.length - 1} more like it)` : '')),
  );
}

/** A message about a code names the code first, and ends with a sentence on what is missing. */
function causeOf({ message }: Finding): string {
  return /^Not checked: (?:the code|whether) .*\. (.+)$/s.exec(message)?.[1] ?? message;
}

export function errorCount(findings: Finding[]): number {
  return findings.filter(({ severity }) => STATUS_OF[severity] === 'fail').length;
}

export function describeFindings(findings: Finding[]): string {
  const warnings = findings.filter(({ severity, unchecked }) => severity === 'warning' && !unchecked).length;
  const unchecked = findings.filter((finding) => finding.unchecked).length;
  return `${counted(errorCount(findings), 'error')}, ${counted(warnings, 'warning')}, ${unchecked} unchecked`;
}
