import { type JsonObject, objectsOf } from '../../fhir/json-value.ts';
import type { ParsedResource } from '../../fhir/parsed-resource.ts';
import { findingsFor, refuseIfInvalid } from '../enforce-guide.ts';
import type { FhirRequest, FhirResponse } from '../messages.ts';
import { bodyOf, refusal, responseToError } from '../refusal.ts';
import type { SandboxState } from '../sandbox-state.ts';
import { entryOfResponse, requestOfEntry } from './bundle-entries.ts';
import { newBundle } from './new-bundle.ts';
import { runTransaction } from './transaction.ts';

/** Unless the Bundle claims a profile, what is wrong inside an entry's resource is that entry's own failure. */
function checkEnvelope(sandbox: SandboxState, request: FhirRequest, bundle: ParsedResource): void {
  const profiles = sandbox.policy.claimedBy(bundle.resource);
  const findings = findingsFor(sandbox, request, bundle, profiles);
  refuseIfInvalid(findings.filter(({ path }) => profiles.length > 0 || path[0] !== 'entry' || path[2] !== 'resource'));
}

function runBatch(sandbox: SandboxState, outer: FhirRequest, entries: JsonObject[]): FhirResponse[] {
  return entries.map((entry) => {
    try {
      return sandbox.handle(requestOfEntry(sandbox, outer, entry));
    } catch (error) {
      return responseToError(error);
    }
  });
}

export function processBundle(sandbox: SandboxState, request: FhirRequest): FhirResponse {
  const bundle = bodyOf(request, 'Bundle');
  const { type, entry } = bundle.resource;
  if (type !== 'batch' && type !== 'transaction') {
    throw refusal(400, 'invalid', 'The base URL takes a batch or a transaction. Send a message to $process-message.');
  }
  checkEnvelope(sandbox, request, bundle);
  const responses = (type === 'batch' ? runBatch : runTransaction)(sandbox, request, objectsOf(entry));
  const entries = responses.map((response) => entryOfResponse(response, request.baseUrl));
  return { status: 200, resource: newBundle(`${type}-response`, entries) };
}
