import jsonPatch, { type Operation } from 'fast-json-patch';
import { messageOf } from '../../base/workbench-error.ts';
import { cloneJson, isResource, type JsonValue, type Resource } from '../../fhir/json-value.ts';
import { refuseIfInvalid } from '../enforce-guide.ts';
import type { RequestBody } from '../messages.ts';
import { refusal } from '../refusal.ts';
import type { SandboxState } from '../sandbox-state.ts';
import { applyFhirPathPatch } from './fhirpath-patch.ts';

function applyJsonPatch(resource: Resource, operations: JsonValue): Resource {
  if (!Array.isArray(operations)) throw refusal(400, 'structure', 'A JSON Patch is an array of operations.');
  let patched: unknown;
  try {
    patched = jsonPatch.applyPatch(resource, operations as unknown as Operation[], true).newDocument;
  } catch (error) {
    throw refusal(422, 'processing', `The patch cannot be applied: ${messageOf(error).split('\n', 1)[0]}.`);
  }
  if (!isResource(patched)) throw refusal(422, 'processing', 'The patch leaves no resource.');
  return patched;
}

/** A patched copy. */
export function applyPatch(sandbox: SandboxState, resource: Resource, body: RequestBody | undefined): Resource {
  if (!body) throw refusal(400, 'required', 'The request has no body. Send a JSON Patch or a FHIRPath Patch.');
  if (body.kind === 'json-patch') return applyJsonPatch(cloneJson(resource), body.operations);
  if (body.kind !== 'resource' || body.parsed.resource.resourceType !== 'Parameters') {
    throw refusal(415, 'not-supported', 'Send application/json-patch+json, or a FHIRPath Patch as a Parameters.');
  }
  const { validator, guide } = sandbox;
  refuseIfInvalid(validator.validate(body.parsed).filter(({ ruleId }) => ruleId === undefined));
  return applyFhirPathPatch(cloneJson(resource), body.parsed.resource, validator.fhirpath, guide.definitions.model);
}
