import type { Resource } from '../../fhir/json-value.ts';
import { foldText } from '../../search/matching/texts.ts';
import type { FhirRequest, FhirResponse } from '../messages.ts';
import { bodyOf, refusal } from '../refusal.ts';
import type { SandboxState } from '../sandbox-state.ts';
import { operationInput } from './operation-input.ts';
import { countIn } from './pager.ts';
import { currentVersion } from './versions.ts';

function valueSetOf(sandbox: SandboxState, request: FhirRequest, url: string | undefined): Resource {
  if (request.id !== undefined) return currentVersion(sandbox, 'ValueSet', request.id).resource;
  if (request.body) return bodyOf(request, 'ValueSet').resource;
  if (url === undefined) throw refusal(400, 'required', 'Give the url of a value set, or the value set itself.');
  const stored = [...sandbox.store.all('ValueSet')].find((each) => each.url === url);
  const found = stored ?? sandbox.guide.definitions.find('ValueSet', url);
  if (!found) throw refusal(404, 'not-found', `The sandbox does not know the value set ${url}.`);
  return found;
}

/** ValueSet's `$expand`, with `filter`, `offset` and `count`. A list that would be incomplete is refused. */
export function expand(sandbox: SandboxState, asSent: FhirRequest): FhirResponse {
  const { request, valueOf } = operationInput(asSent, 'valueSet');
  const valueSet = valueSetOf(sandbox, request, valueOf('url'));
  const { codes, complete, reason } = sandbox.validator.terminology.expand(valueSet);
  if (!complete) throw refusal(422, 'not-supported', `The value set cannot be expanded (${reason}).`);
  const filter = foldText(valueOf('filter') ?? '');
  const matching = codes.filter(({ code, display = '' }) => foldText(`${code} ${display}`).includes(filter));
  const offset = countIn(valueOf('offset'), 'offset') ?? 0;
  const contains = matching
    .slice(offset, offset + (countIn(valueOf('count'), 'count') ?? matching.length))
    .map(({ system, code, display }) => ({ system, code, ...(display && { display }) }));
  const expansion = {
    timestamp: new Date().toISOString(),
    total: matching.length,
    offset,
    ...(contains.length > 0 && { contains }),
  };
  const { url, version, name, status = 'active' } = valueSet;
  return { status: 200, resource: { resourceType: 'ValueSet', url, version, name, status, expansion } };
}
