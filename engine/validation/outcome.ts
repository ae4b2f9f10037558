import type { FormatError } from '../fhir/format-error.ts';
import type { JsonObject, Resource } from '../fhir/json-value.ts';
import { CORE_STRUCTURE_BASE } from '../guides/canonical.ts';
import type { Finding } from './finding.ts';

const ALL_CLEAR = { severity: 'information', code: 'informational', details: { text: 'No issues found.' } };

/** A rule's id goes in HL7's `operationoutcome-message-id` extension, and a position in its line and column ones. */
export function toOperationOutcome(findings: readonly Finding[]): Resource {
  return {
    resourceType: 'OperationOutcome',
    issue: findings.length === 0 ? [{ ...ALL_CLEAR }] : findings.map(toIssue),
  };
}

/** What could not be read at all is an invalid instance, not a failure of the workbench. */
export function unreadableFinding({ reason, remedy, position }: FormatError): Finding {
  const message = `${reason}. ${remedy}`;
  return { severity: 'fatal', code: 'structure', message, location: '', path: [], ...(position && { position }) };
}

function toIssue({ severity, code, message, location, position, ruleId }: Finding): JsonObject {
  const url = (name: string): string => `${CORE_STRUCTURE_BASE}operationoutcome-${name}`;
  const extension: JsonObject[] = [];
  if (position) {
    extension.push(
      { url: url('issue-line'), valueInteger: position.line },
      { url: url('issue-col'), valueInteger: position.column },
    );
  }
  if (ruleId !== undefined) extension.push({ url: url('message-id'), valueString: ruleId });
  return {
    ...(extension.length > 0 && { extension }),
    severity,
    code,
    details: { text: message },
    ...(location !== '' && { expression: [location] }),
  };
}
