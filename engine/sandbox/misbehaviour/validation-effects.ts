import type { Finding } from '../../validation/finding.ts';
import type { FhirRequest } from '../messages.ts';
import type { Effect } from './effect.ts';

const REFUSED: Finding = {
  severity: 'error',
  code: 'business-rule',
  message: 'This server refuses the resource.',
  location: 'Resource',
  path: [],
};

function overlooking(isOverlooked: (finding: Finding, request: FhirRequest) => boolean): Effect {
  return { findings: (findings, request) => findings.filter((finding) => !isOverlooked(finding, request)) };
}

function asError(finding: Finding): Finding {
  // Nearly every resource breaks dom-6, which asks for a narrative, and no valid twin would get through.
  const isBrokenInvariant = finding.code === 'invariant' && !finding.unchecked && !finding.ruleId?.endsWith('/dom-6');
  return isBrokenInvariant && finding.severity === 'warning' ? { ...finding, severity: 'error' } : finding;
}

export const VALIDATION_EFFECTS = {
  'accept-invalid': overlooking(() => true),
  'reject-everything': { findings: () => [REFUSED] },
  'ignore-invariants': overlooking(({ code }) => code === 'invariant'),
  'ignore-bindings': overlooking(({ ruleId }) => ruleId?.endsWith('/binding') === true),
  'reject-warnings': { findings: (findings) => findings.map(asError) },
  'validate-always-ok': overlooking((_, { operation }) => operation === 'validate'),
  'update-skips-validation': overlooking((_, { interaction }) => interaction === 'update'),
  'transaction-skips-validation': overlooking((_, { deferCheck }) => deferCheck !== undefined),
  '500-on-bad-input': {
    reply: (response) => ([400, 422].includes(response.status) ? { ...response, status: 500 } : response),
  },
} satisfies Record<string, Effect>;
