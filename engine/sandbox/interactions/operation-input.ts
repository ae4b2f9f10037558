import { isResource, type JsonObject, objectsOf, stringOf } from '../../fhir/json-value.ts';
import type { ParsedResource } from '../../fhir/parsed-resource.ts';
import { type FhirRequest, parameterOf } from '../messages.ts';

export interface OperationInput {
  /** The request, with the operation's resource as its body. */
  request: FhirRequest;
  valueOf(name: string): string | undefined;
}

function parameterNamed({ resource }: ParsedResource, name: string): JsonObject | undefined {
  return objectsOf(resource.parameter).find((parameter) => parameter.name === name);
}

/** An operation takes a Parameters, or its one resource bare with the rest in the URL (operations.html#request). */
export function operationInput(request: FhirRequest, resourceParameter: string): OperationInput {
  const parsed = request.body?.kind === 'resource' ? request.body.parsed : undefined;
  const inner = parsed && parameterNamed(parsed, resourceParameter)?.resource;
  if (parsed?.resource.resourceType !== 'Parameters' || (request.type === 'Parameters' && !inner)) {
    return { request, valueOf: (name) => parameterOf(request, name) };
  }
  const position = objectsOf(parsed.resource.parameter).findIndex(({ name }) => name === resourceParameter);
  const positionOf: ParsedResource['positionOf'] = (path) =>
    parsed.positionOf(['parameter', position, 'resource', ...path]);
  return {
    request: {
      ...request,
      body: isResource(inner) ? { kind: 'resource', parsed: { ...parsed, resource: inner, positionOf } } : undefined,
    },
    valueOf(name) {
      const value = Object.entries(parameterNamed(parsed, name) ?? {}).find(([key]) => key.startsWith('value'))?.[1];
      return stringOf(value) ?? parameterOf(request, name);
    },
  };
}
