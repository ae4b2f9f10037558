import type { Finding } from '../../engine/validation/finding.ts';
import { coloured, counted, oneLine } from './terminal.ts';

const STATUS_OF = { fatal: 'fail', error: 'fail', warning: 'warn', information: 'skip' } as const;

/** `file:line:column:` first, which editors turn into a link. */
export function findingLines(file: string, findings: Finding[]): string[] {
  return findings.map(({ severity, unchecked, position, location, message, ruleId }) => {
    const place = position ? `${file}:${position.line}:${position.column}` : file;
    const text = `${location && `${location}: `}${message}${ruleId ? ` [${ruleId}]` : ''}`;
    return `${oneLine(place)}: ${coloured(STATUS_OF[severity], unchecked ? 'unchecked' : severity)}: ${oneLine(text)}`;
  });
}

export function errorCount(findings: Finding[]): number {
  return findings.filter(({ severity }) => STATUS_OF[severity] === 'fail').length;
}

export function describeFindings(findings: Finding[]): string {
  const warnings = findings.filter(({ severity, unchecked }) => severity === 'warning' && !unchecked).length;
  const unchecked = findings.filter((finding) => finding.unchecked).length;
  return `${counted(errorCount(findings), 'error')}, ${counted(warnings, 'warning')}, ${unchecked} unchecked`;
}
