import { randomUUID } from 'node:crypto';
import type { JsonObject, Resource } from '../../fhir/json-value.ts';
import { parseQuery } from '../../search/parse-query.ts';
import type { QueryPair, SearchQuery } from '../../search/query.ts';
import { Searcher } from '../../search/searcher.ts';
import { sortMatches } from '../../search/sort-matches.ts';
import { type FhirRequest, type FhirResponse, parameterOf, preferenceOf } from '../messages.ts';
import { outcomeOf, refusal } from '../refusal.ts';
import type { SandboxState } from '../sandbox-state.ts';
import { compartmentTest } from './compartments.ts';
import { newBundle } from './new-bundle.ts';
import { PAGING_PARAMETERS } from './pager.ts';
import { subsetFor } from './subset.ts';

const RESULT_PARAMETERS = new Set([...PAGING_PARAMETERS, '_format', '_pretty', '_summary', '_elements', '_total']);

function withFormInQuery(request: FhirRequest): FhirRequest {
  const { body, query } = request;
  if (!body) return request;
  if (body.kind === 'form') return { ...request, query: [...query, ...body.pairs] };
  throw refusal(415, 'not-supported', 'Send the parameters of a search as application/x-www-form-urlencoded.');
}

function typesSearched({ index, store }: SandboxState, request: FhirRequest): string[] {
  if (request.type) return [request.type];
  // Bundle has few parameters of its own, so with it in the list only those of every resource are known.
  const types = new Set(parameterOf(request, '_type')?.split(',') ?? ['Bundle', ...store.types()]);
  const unknown = [...types].find((type) => !index.catalog.isResourceType(type));
  if (unknown !== undefined) throw refusal(400, 'value', `_type names "${unknown}", which is not a resource type.`);
  return [...types];
}

/** One query for each type searched. A parameter that one of the types lacks is ignored for all of them. */
function queriesOf(sandbox: SandboxState, request: FhirRequest): { queries: SearchQuery[]; ignored: QueryPair[] } {
  const { catalog } = sandbox.index;
  const types = typesSearched(sandbox, request);
  const pairs = request.query.filter(([name]) => !RESULT_PARAMETERS.has(name) && (request.type || name !== '_type'));
  const ignored = [...new Set(types.flatMap((type) => parseQuery(type, pairs, catalog).unknown))];
  const known = pairs.filter((pair) => !ignored.includes(pair));
  return { ignored, queries: types.map((type) => sandbox.misbehaviour.query(parseQuery(type, known, catalog))) };
}

function describeIgnored(ignored: QueryPair[]): string {
  return `The sandbox does not know ${ignored.map(([name, value]) => `${name}=${value}`).join(' or ')}.`;
}

function findMatches(
  sandbox: SandboxState,
  searcher: Searcher,
  request: FhirRequest,
  queries: SearchQuery[],
): Resource[] {
  const { compartment } = request;
  const matches = queries.flatMap((query) => {
    const found = sandbox.misbehaviour.matches(searcher.matches(query), query, sandbox.index);
    return compartment ? found.filter(compartmentTest(sandbox, searcher, compartment, query.type)) : found;
  });
  return queries.length > 1 ? sortMatches(matches, queries[0]?.sort ?? [], sandbox.index) : matches;
}

export function search(sandbox: SandboxState, asSent: FhirRequest): FhirResponse {
  const request = withFormInQuery(asSent);
  const { baseUrl, compartment, type } = request;
  const { queries, ignored } = queriesOf(sandbox, request);
  // A named query changes what the whole search means, so it is never ignored (search.html#query).
  if (ignored.some(([name]) => name === '_query' || preferenceOf(request, 'handling') === 'strict')) {
    throw refusal(400, 'not-supported', describeIgnored(ignored));
  }

  const subset = subsetFor(request, sandbox.guide.definitions);
  const searcher = new Searcher(sandbox.index, sandbox.store, baseUrl);
  const path = compartment ? `${compartment.type}/${encodeURIComponent(compartment.id)}/${type || '*'}` : type;
  const used = request.query.filter((pair) => pair[1] !== '' && !ignored.includes(pair));
  const page = sandbox.pager.pageOf(request, path, used, () => findMatches(sandbox, searcher, request, queries));

  const entryOf = (resource: Resource, mode: string): JsonObject => ({
    fullUrl: `${baseUrl}/${resource.resourceType}/${resource.id}`,
    resource,
    search: { mode },
  });
  const entries = [
    ...page.items.map((match) => entryOf(subset(match), 'match')),
    ...searcher.included(page.items, queries[0]?.includes ?? []).map((resource) => entryOf(resource, 'include')),
  ];
  if (ignored.length > 0) {
    const resource = outcomeOf(
      'warning',
      'not-supported',
      `${describeIgnored(ignored)} The search went on without it.`,
    );
    entries.push({ fullUrl: `urn:uuid:${randomUUID()}`, resource, search: { mode: 'outcome' } });
  }
  const total = parameterOf(request, '_total') === 'none' ? {} : { total: page.total };
  return { status: 200, resource: newBundle('searchset', entries, { ...total, link: page.link }) };
}
