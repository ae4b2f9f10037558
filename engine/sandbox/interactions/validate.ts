import { randomUUID } from 'node:crypto';
import type { ParsedResource } from '../../fhir/parsed-resource.ts';
import { toOperationOutcome } from '../../validation/outcome.ts';
import { findingsFor } from '../enforce-guide.ts';
import { builtResource, type FhirRequest, type FhirResponse } from '../messages.ts';
import { bodyOf, outcomeOf, refusal } from '../refusal.ts';
import type { SandboxState } from '../sandbox-state.ts';
import { operationInput } from './operation-input.ts';
import { currentVersion, nextVersion } from './versions.ts';

const MODES = ['create', 'update', 'delete', 'profile'];

/** The stored resource, or the body as it would be stored. An id that it came with stays, so that it is checked. */
function subjectOf(sandbox: SandboxState, request: FhirRequest): ParsedResource {
  const { type, id, body } = request;
  if (!body && id !== undefined) return builtResource(currentVersion(sandbox, type, id).resource);
  const sent = bodyOf(request, type);
  const { resource } = nextVersion(sandbox, sent.resource, randomUUID(), 'POST');
  return { ...sent, resource: { ...resource, id: sent.resource.id ?? resource.id } };
}

/** Answers 200 whether or not the resource is valid: any other status means that it was not checked. */
export function validate(sandbox: SandboxState, asSent: FhirRequest): FhirResponse {
  const { request, valueOf } = operationInput(asSent, 'resource');
  const [mode, profile] = [valueOf('mode'), valueOf('profile')];
  if (mode !== undefined && !MODES.includes(mode)) {
    throw refusal(400, 'value', `The mode is one of ${MODES.join(', ')}, not "${mode}".`);
  }
  if (profile !== undefined && !sandbox.guide.definitions.structure(profile)) {
    throw refusal(400, 'not-supported', `The sandbox does not know the profile ${profile}.`);
  }
  const subject = subjectOf(sandbox, request);
  if (mode === 'delete')
    return { status: 200, resource: outcomeOf('information', 'informational', 'It can be deleted.') };
  if (mode === 'update' && request.id !== undefined && subject.resource.id !== request.id) {
    return { status: 200, resource: outcomeOf('error', 'invalid', `An update needs the id "${request.id}".`) };
  }
  const findings = findingsFor(sandbox, request, subject, profile === undefined ? undefined : [profile]);
  return { status: 200, resource: toOperationOutcome(findings) };
}
