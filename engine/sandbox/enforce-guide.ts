import type { ParsedResource } from '../fhir/parsed-resource.ts';
import { localTarget } from '../search/matching/references.ts';
import { type Finding, isError } from '../validation/finding.ts';
import { toOperationOutcome } from '../validation/outcome.ts';
import type { FhirRequest } from './messages.ts';
import { Refusal } from './refusal.ts';
import type { SandboxState } from './sandbox-state.ts';

/** References are followed into the store, never over the network. */
export function findingsFor(
  sandbox: SandboxState,
  request: FhirRequest,
  parsed: ParsedResource,
  profiles: string[] = sandbox.policy.profilesFor(parsed.resource),
): Finding[] {
  const findings = sandbox.validator.validate(parsed, {
    profiles,
    resolveReference(reference) {
      const target = localTarget(reference, request.baseUrl);
      return target && sandbox.store.read(target.type, target.id);
    },
  });
  return sandbox.misbehaviour.findings(findings, request);
}

/** 400 for what is not well-formed FHIR, 422 for a broken rule (http.html#create). Warnings never refuse. */
export function refuseIfInvalid(findings: Finding[]): void {
  const errors = findings.filter(isError);
  if (errors.length === 0) return;
  const isMalformed = errors.some(({ ruleId, code }) => ruleId === undefined && code !== 'business-rule');
  throw new Refusal({ status: isMalformed ? 400 : 422, resource: toOperationOutcome(errors) });
}
