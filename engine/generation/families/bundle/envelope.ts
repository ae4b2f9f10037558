import type { JsonObject, Resource } from '../../../fhir/json-value.ts';
import type { Expectation } from '../../../suites/expectation-schema.ts';
import type { StepOf } from '../../../suites/step-schema.ts';
import type { Case } from '../specimens/case.ts';

type Kind = 'batch' | 'transaction';

export const RESPONSE: Case['source'] = [
  'http.html#transaction-response',
  'The response SHALL have one entry for each request, in the same order.',
];

export function submit(
  type: Kind,
  entry: JsonObject[],
  expect: Expectation[],
  more: Partial<StepOf<'request'>> = {},
): StepOf<'request'> {
  return {
    do: 'request',
    label: `Post the ${type}`,
    method: 'POST',
    url: '',
    resource: { resourceType: 'Bundle', type, entry },
    expect,
    ...more,
  };
}

export function answered(type: Kind): Expectation {
  return {
    status: [200],
    resourceType: 'Bundle',
    that: [{ path: 'type', equals: `${type}-response`, says: `the Bundle is a ${type}-response` }],
  };
}

export function creating(resource: Resource, label: string): JsonObject {
  return { fullUrl: `urn:uuid:\${uuid:${label}}`, resource, request: { method: 'POST', url: resource.resourceType } };
}
