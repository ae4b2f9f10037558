import type { Resource } from '../../../fhir/json-value.ts';
import { applyPatch } from '../../patch.ts';
import type { Patch, StepOf } from '../../step-schema.ts';
import { type ActionWriter, type Weight, withQuery } from './action-writer.ts';
import type { ExportScope } from './export-scope.ts';
import { ERROR_ISSUES } from './expressions.ts';
import { NotExpressible } from './script-draft.ts';

export type OfferStep = StepOf<'accept' | 'reject'>;

export const PREFER_RESOURCE = { Prefer: 'return=representation' };
export const GUESSED = 'The server takes the data, which is partly a guess';

/** Sends the twin, patched or not, by the step's route. */
export function writeOffer(step: OfferStep, patch: Patch | undefined, writer: ActionWriter, scope: ExportScope): void {
  const twin = scope.draft.context.fixtures.get(step.twin)?.resource;
  if (!twin) throw new NotExpressible(`its twin "${step.twin}" is not a fixture`);
  const valid = applyPatch(scope.fill(twin), scope.fill(step.twinPatch));
  const resource = applyPatch(valid, scope.fill(patch));
  const type = valid.resourceType;
  const description = patch ? `Send ${step.change ?? 'a changed instance'}` : 'Send the valid twin';
  const post = (url: string, body: Resource, name = patch ? 'changed' : 'twin'): string =>
    writer.operation({
      description,
      method: 'POST',
      url,
      resource: body,
      headers: PREFER_RESOURCE,
      format: step.format,
      name,
    });
  switch (step.via ?? 'create') {
    case 'create':
      post(type, resource);
      return;
    case 'submit':
      post(valid.type === 'message' ? '$process-message' : '', resource);
      return;
    case 'transaction': {
      const entry = { fullUrl: scope.fill('urn:uuid:${uuid:entry}'), resource, request: { method: 'POST', url: type } };
      post('', { resourceType: 'Bundle', type: 'transaction', entry: [entry] });
      return;
    }
    case 'validate': {
      const wrapped = { resourceType: 'Parameters', parameter: [{ name: 'resource', resource }] };
      post(
        withQuery(`${type}/$validate`, step.profile ? { profile: step.profile } : {}),
        type === 'Parameters' ? wrapped : resource,
      );
      return;
    }
    case 'update': {
      const create = {
        description: 'Create the resource to update',
        method: 'POST',
        url: type,
        headers: PREFER_RESOURCE,
      };
      const responseId = writer.operation({ ...create, resource: valid, name: 'to-update' });
      writer.assertStatus('There is a resource to update', ['2xx'], 'prerequisite');
      const id = scope.draft.addVariable(`${responseId}-id`, { expression: 'id', sourceId: responseId });
      writer.operation({
        description,
        method: 'PUT',
        url: `${type}/${id}`,
        resource: { ...resource, id },
        headers: PREFER_RESOURCE,
        format: step.format,
      });
    }
  }
}

export function assertAccepted({ via }: OfferStep, isGuess: boolean, writer: ActionWriter, weight?: Weight): void {
  if (isGuess) writer.assertStatus(GUESSED, [400, 422], 'prerequisite', 'notIn');
  writer.assertStatus('The server accepts it', ['2xx'], weight);
  if (via !== 'validate') return;
  writer.assert('$validate answers with an outcome', { resource: 'OperationOutcome' }, weight);
  writer.assert(
    '$validate finds no error',
    { expression: ERROR_ISSUES, operator: 'empty' },
    isGuess ? 'prerequisite' : weight,
  );
}

export function assertRejected({ via, change }: OfferStep, writer: ActionWriter, weight?: Weight): void {
  writer.assertStatus(`The server refuses ${change}`, via === 'validate' ? [200, 400, 422] : [400, 422], weight);
  if (via === 'validate')
    writer.assert(`$validate finds an error in ${change}`, { expression: ERROR_ISSUES, operator: 'notEmpty' }, weight);
}
