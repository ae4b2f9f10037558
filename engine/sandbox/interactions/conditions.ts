import type { Resource } from '../../fhir/json-value.ts';
import { parseReference } from '../../fhir/parse-reference.ts';
import { parseQuery } from '../../search/parse-query.ts';
import type { QueryPair } from '../../search/query.ts';
import { Searcher } from '../../search/searcher.ts';
import type { FhirRequest } from '../messages.ts';
import { refusal } from '../refusal.ts';
import { withLinksRewritten } from '../rewrite-links.ts';
import type { SandboxState } from '../sandbox-state.ts';

type Condition = Pick<FhirRequest, 'type' | 'query' | 'baseUrl'>;

/** Always strict: a criterion that was ignored would make a write reach the wrong resources. */
export function idsMatching({ index, store }: SandboxState, { type, query, baseUrl }: Condition): string[] {
  const pairs = query.filter(([name]) => name !== '_format' && name !== '_pretty');
  const parsed = parseQuery(type, pairs, index.catalog);
  const [unknown] = parsed.unknown;
  if (unknown) throw refusal(400, 'not-supported', `${type} has no search parameter "${unknown[0]}".`);
  if (parsed.criteria.length === 0) throw refusal(400, 'required', `Name a ${type} by its id or by search criteria.`);
  return new Searcher(index, store, baseUrl).matches(parsed).flatMap(({ id }) => id ?? []);
}

export function soleMatch(sandbox: SandboxState, condition: Condition): string | undefined {
  const ids = idsMatching(sandbox, condition);
  if (ids.length <= 1) return ids[0];
  throw refusal(412, 'multiple-matches', `The criteria match ${ids.length} of type ${condition.type}, not just one.`);
}

/** Some clients put the type, or a whole URL, before the criteria. */
function criteriaIn(text: string): QueryPair[] {
  return [...new URLSearchParams(text.replace(/^[^?=]*\?/, ''))];
}

/** The id of what a create's If-None-Exist finds. */
export function existingMatch(sandbox: SandboxState, request: FhirRequest): string | undefined {
  const criteria = request.headers['if-none-exist'];
  return criteria === undefined ? undefined : soleMatch(sandbox, { ...request, query: criteriaIn(criteria) });
}

export function withConditionalReferencesResolved(
  sandbox: SandboxState,
  resource: Resource,
  baseUrl: string,
): Resource {
  const { model } = sandbox.guide.definitions;
  return withLinksRewritten(resource, model, (link, isReference) => {
    const parsed = isReference ? parseReference(link) : undefined;
    if (parsed?.kind !== 'conditional' || !model.resourceTypes.has(parsed.type)) return undefined;
    const id = soleMatch(sandbox, { type: parsed.type, query: criteriaIn(parsed.query), baseUrl });
    if (id === undefined) throw refusal(422, 'not-found', `The conditional reference ${link} matches nothing.`);
    return `${parsed.type}/${id}`;
  });
}
