import { type JsonObject, listOf, objectsOf, type Resource, stringOf } from '../../fhir/json-value.ts';
import type { FhirRequest, FhirResponse } from '../messages.ts';
import { refusal } from '../refusal.ts';
import type { SandboxState } from '../sandbox-state.ts';
import { expand } from './expand.ts';
import { operationInput } from './operation-input.ts';
import { search } from './search.ts';
import { validate } from './validate.ts';

export const CORE_OPERATIONS = 'http://hl7.org/fhir/OperationDefinition';

/** An operation on a type or one of its resources. */
export interface Operation {
  name: string;
  definition: string;
  documentation?: string;
  perform(sandbox: SandboxState, request: FhirRequest): FhirResponse;
}

const VALIDATE: Operation = { name: 'validate', definition: `${CORE_OPERATIONS}/Resource-validate`, perform: validate };
const EXPAND: Operation = { name: 'expand', definition: `${CORE_OPERATIONS}/ValueSet-expand`, perform: expand };

function requiredInputs({ parameter }: Resource): string[] {
  return objectsOf(parameter).flatMap(({ name, use, min }) => (use === 'in' && Number(min) > 0 ? [String(name)] : []));
}

/** Whether it reads as a search: it changes nothing, gives one Bundle, and needs only search parameters of the type. */
function isQuery({ index }: SandboxState, definition: Resource, type: string): boolean {
  const outputs: JsonObject[] = objectsOf(definition.parameter).filter(({ use }) => use === 'out');
  const required = requiredInputs(definition);
  const isOnType = definition.type === true && listOf(definition.resource).includes(type);
  const givesBundle = outputs.length === 1 && outputs[0]?.type === 'Bundle' && definition.affectsState !== true;
  return isOnType && givesBundle && required.length > 0 && required.every((name) => index.catalog.of(type).has(name));
}

/** A definition gives an operation's meaning only in prose, so an input that is not a search parameter is refused. */
function queryOperation(definition: Resource): Operation {
  return {
    name: String(definition.code),
    definition: String(definition.url),
    documentation: 'Answered as a search by its inputs. An input that is not a search parameter is refused.',
    perform(sandbox, asSent) {
      const { request, pairs, valueOf } = operationInput(asSent);
      const absent = requiredInputs(definition).find((name) => valueOf(name) === undefined);
      if (absent !== undefined)
        throw refusal(400, 'required', `$${stringOf(definition.code)} needs the input "${absent}".`);
      if (request.id !== undefined)
        throw refusal(400, 'not-supported', 'The operation is for a type, not one resource.');
      return search(sandbox, { ...request, query: pairs, body: undefined, headers: { prefer: 'handling=strict' } });
    },
  };
}

export function operationsOn(sandbox: SandboxState, type: string): Operation[] {
  const queries = sandbox.guide.files
    .map(({ resource }) => resource)
    .filter((resource) => resource.resourceType === 'OperationDefinition' && isQuery(sandbox, resource, type));
  return [VALIDATE, ...(type === 'ValueSet' ? [EXPAND] : []), ...queries.map(queryOperation)];
}

export function performOperation(sandbox: SandboxState, request: FhirRequest): FhirResponse {
  const { type, operation } = request;
  const found = operationsOn(sandbox, type).find(({ name }) => name === operation);
  if (!found) throw refusal(404, 'not-supported', `The sandbox has no operation $${operation} on ${type}.`);
  return found.perform(sandbox, request);
}
