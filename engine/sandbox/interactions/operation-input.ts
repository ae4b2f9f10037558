import { isObject, isResource, type JsonObject, objectsOf, stringOf } from '../../fhir/json-value.ts';
import type { ParsedResource } from '../../fhir/parsed-resource.ts';
import { referenceValues } from '../../search/matching/references.ts';
import { tokenValues } from '../../search/matching/tokens.ts';
import type { QueryPair } from '../../search/query.ts';
import { type FhirRequest, parameterOf } from '../messages.ts';

export interface OperationInput {
  /** The request, with the operation's resource as its body. */
  request: FhirRequest;
  /** The other inputs, from the URL and the body, as a URL would spell them. */
  pairs: QueryPair[];
  valueOf(name: string): string | undefined;
}

function pairOf(parameter: JsonObject): QueryPair[] {
  const [key = '', value] = Object.entries(parameter).find(([name]) => name.startsWith('value')) ?? [];
  const name = stringOf(parameter.name);
  if (name === undefined || value === undefined) return [];
  if (!isObject(value)) return [[name, String(value)]];
  const type = key.slice('value'.length);
  const codes = tokenValues(type, value).flatMap(({ system, code }) =>
    code ? [system ? `${system}|${code}` : code] : [],
  );
  return [[name, codes.join(',') || (referenceValues(type, value)[0]?.url ?? '')]];
}

function inputOf(request: FhirRequest, pairs: QueryPair[]): OperationInput {
  return { request, pairs, valueOf: (name) => parameterOf({ query: pairs }, name) };
}

/** An operation takes a Parameters, or its one resource bare with the rest in the URL (operations.html#request). */
export function operationInput(request: FhirRequest, resourceParameter?: string): OperationInput {
  const parsed = request.body?.kind === 'resource' ? request.body.parsed : undefined;
  if (parsed?.resource.resourceType !== 'Parameters') return inputOf(request, request.query);
  const parameters = objectsOf(parsed.resource.parameter);
  const position = parameters.findIndex(({ name }) => name === resourceParameter);
  const resource = parameters[position]?.resource;
  const pairs = [...request.query, ...parameters.flatMap(pairOf)];
  if (!isResource(resource)) {
    return request.type === 'Parameters'
      ? inputOf(request, request.query)
      : inputOf({ ...request, body: undefined }, pairs);
  }
  const positionOf: ParsedResource['positionOf'] = (path) =>
    parsed.positionOf(['parameter', position, 'resource', ...path]);
  return inputOf({ ...request, body: { kind: 'resource', parsed: { ...parsed, resource, positionOf } } }, pairs);
}
