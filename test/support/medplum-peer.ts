// An independent R4 server for tests: Medplum's router and in-memory repository behind plain HTTP. This file adds only
// what the router leaves to its host (/metadata, headers, validation), so any deviation seen through it is the
// repository's own.
import { once } from 'node:events';
import { createServer, type IncomingMessage } from 'node:http';
import type { AddressInfo } from 'node:net';
import { parse as parseForm } from 'node:querystring';
import { text } from 'node:stream/consumers';
import {
  allOk,
  badRequest,
  getSearchParameters,
  getStatus,
  indexSearchParameterBundle,
  indexStructureDefinitionBundle,
  validateResource,
} from '@medplum/core';
import { readJson } from '@medplum/definitions';
import { FhirRouter, makeSimpleRequest, MemoryRepository } from '@medplum/fhir-router';
import { coreDefinitions } from '../../engine/guides/core/core-definitions.ts';

const BASE_PATH = '/fhir';
const INTERACTIONS = ['create', 'read', 'vread', 'update', 'patch', 'delete', 'history-instance', 'search-type'];

/** Validates against base R4, with Medplum's own validator. An update passes through `createResource` too. */
class ValidatingRepository extends MemoryRepository {
  override async createResource(resource: any, ...rest: any[]) {
    validateResource(resource);
    return super.createResource(resource, ...rest);
  }

  override async conditionalCreate(resource: any, search: any, options?: any) {
    validateResource(resource);
    return super.conditionalCreate(resource, search, options);
  }
}

let capabilityStatement: object | undefined;

/** Medplum keeps its definitions in a global registry, so they are loaded once. */
function loadDefinitions() {
  indexStructureDefinitionBundle(readJson('fhir/r4/profiles-types.json'));
  indexStructureDefinitionBundle(readJson('fhir/r4/profiles-resources.json'));
  indexSearchParameterBundle(readJson('fhir/r4/search-parameters.json'));
  // Medplum also defines types that R4 lacks.
  const resource = [...coreDefinitions('4.0').model.resourceTypes].map((type) => ({
    type,
    interaction: INTERACTIONS.map((code) => ({ code })),
    versioning: 'versioned-update',
    conditionalCreate: true,
    conditionalUpdate: true,
    conditionalDelete: 'single',
    searchInclude: ['*'],
    searchRevInclude: ['*'],
    searchParam: [{ code: '_id', type: 'token' }, ...Object.values(getSearchParameters(type) ?? {})]
      .filter(({ code }, at) => at === 0 || code !== '_id')
      .map(({ code, type }) => ({ name: code, type })),
  }));
  return {
    resourceType: 'CapabilityStatement',
    status: 'active',
    date: '2025-01-01',
    kind: 'instance',
    implementation: { description: "Medplum's in-memory repository" },
    fhirVersion: '4.0.1',
    format: ['json'],
    patchFormat: ['application/json-patch+json'],
    rest: [{ mode: 'server', resource, interaction: [{ code: 'transaction' }, { code: 'batch' }] }],
  };
}

async function readBody(request: IncomingMessage) {
  const body = await text(request);
  if (request.headers['content-type']?.includes('x-www-form-urlencoded')) return { ...parseForm(body) };
  return body === '' ? {} : JSON.parse(body);
}

export async function startMedplumPeer() {
  capabilityStatement ??= loadDefinitions();
  const router = new FhirRouter();
  const repository = new ValidatingRepository();

  async function route(request: IncomingMessage): Promise<any[]> {
    const path = request.url!.slice(BASE_PATH.length).replace(/^\//, '');
    if (path.split('?')[0] === 'metadata') return [allOk, capabilityStatement];
    const simple = makeSimpleRequest(request.method as any, path, await readBody(request));
    return router.handleRequest({ ...simple, headers: request.headers, config: { transactions: true } }, repository);
  }

  const server = createServer(async (request, response) => {
    const [outcome, resource] = await route(request).catch((error) => [badRequest(error.message)]);
    const status = getStatus(outcome);
    response.setHeader('content-type', 'application/fhir+json; charset=utf-8');
    if (resource?.meta?.versionId) {
      const { versionId, lastUpdated } = resource.meta;
      response.setHeader('etag', `W/"${versionId}"`);
      response.setHeader('last-modified', new Date(lastUpdated).toUTCString());
      const location = `${url}/${resource.resourceType}/${encodeURIComponent(resource.id)}/_history/${versionId}`;
      if (status === 201) response.setHeader('location', location);
    }
    const isMinimal =
      status < 300 &&
      request.method !== 'GET' &&
      resource?.meta &&
      /return=minimal/.test(String(request.headers.prefer));
    response.writeHead(status).end(isMinimal ? undefined : JSON.stringify(resource ?? outcome));
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const url = `http://127.0.0.1:${(server.address() as AddressInfo).port}${BASE_PATH}`;

  return {
    url,
    async close() {
      server.close().closeAllConnections();
      await once(server, 'close');
    },
  };
}
