import { workbenchVersion } from '../../base/installation.ts';
import type { JsonObject, JsonValue } from '../../fhir/json-value.ts';
import { FULL_VERSIONS } from '../../fhir/versions.ts';
import type { SearchParameter } from '../../guides/conformance-types.ts';
import type { FhirRequest, FhirResponse } from '../messages.ts';
import type { SandboxState } from '../sandbox-state.ts';
import { COMPARTMENT_TYPES, compartmentUrl } from './compartments.ts';
import { CORE_OPERATIONS, operationsOn } from './operations.ts';
import { subsetFor } from './subset.ts';

const ON_TYPES = [
  'create',
  'read',
  'vread',
  'update',
  'patch',
  'delete',
  'history-instance',
  'history-type',
  'search-type',
];
const ON_SYSTEM = ['transaction', 'batch', 'search-system', 'history-system'];

/** FHIR's JSON allows no empty list. */
function listed(name: string, values: JsonValue[]): JsonObject {
  return values.length > 0 ? { [name]: values } : {};
}

function describeParameter({ code, url, type }: SearchParameter): JsonObject {
  return { name: code, definition: url, type };
}

function describeType(sandbox: SandboxState, type: string): JsonObject {
  const { guide, index } = sandbox;
  const profiles = guide.profiles.filter((profile) => profile.type === type).map(({ url }) => url);
  const own = [...index.catalog.of(type).values()].filter(({ code }) => !code.startsWith('_'));
  return {
    type,
    ...listed('supportedProfile', profiles),
    interaction: ON_TYPES.map((code) => ({ code })),
    versioning: 'versioned-update',
    readHistory: true,
    updateCreate: true,
    conditionalCreate: true,
    conditionalRead: 'full-support',
    conditionalUpdate: true,
    ...(guide.fhirVersion === '5.0' && { conditionalPatch: true }),
    conditionalDelete: 'multiple',
    referencePolicy: ['literal', 'logical'],
    searchInclude: ['*', ...index.catalog.referencesOf(type).map(({ code }) => `${type}:${code}`)],
    searchRevInclude: ['*'],
    ...listed('searchParam', own.map(describeParameter)),
    operation: operationsOn(sandbox, type).map(({ perform: _perform, ...described }) => described),
  };
}

export function capabilities(sandbox: SandboxState, request: FhirRequest): FhirResponse {
  const { guide, index, startedAt } = sandbox;
  const common = [...index.catalog.of('Basic').values()].filter(({ code }) => code.startsWith('_'));
  const rest = {
    mode: 'server',
    resource: [...guide.definitions.model.resourceTypes].sort().map((type) => describeType(sandbox, type)),
    interaction: ON_SYSTEM.map((code) => ({ code })),
    searchParam: common.map(describeParameter),
    operation: [{ name: 'process-message', definition: `${CORE_OPERATIONS}/MessageHeader-process-message` }],
    compartment: COMPARTMENT_TYPES.map(compartmentUrl),
  };
  const statement = {
    resourceType: 'CapabilityStatement',
    id: 'sandbox',
    name: 'FhirWorkbenchSandbox',
    status: 'active',
    date: startedAt,
    kind: 'instance',
    software: { name: 'FHIR Workbench sandbox', version: workbenchVersion() },
    implementation: { description: `A practice server that enforces ${guide.title}`, url: request.baseUrl },
    fhirVersion: FULL_VERSIONS[guide.fhirVersion],
    format: ['application/fhir+json', 'application/fhir+xml'],
    patchFormat: ['application/json-patch+json', 'application/fhir+json', 'application/fhir+xml'],
    rest: [rest],
  };
  return { status: 200, resource: subsetFor(request, guide.definitions)(statement) };
}
