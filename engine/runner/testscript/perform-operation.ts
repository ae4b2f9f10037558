import { messageOf } from '../../base/workbench-error.ts';
import type { WireFormat } from '../../fhir/parsed-resource.ts';
import { serializeResource } from '../../fhir/serialize-resource.ts';
import { formatOf } from '../../fhir/sniff-resource.ts';
import type { Exchange } from '../../results/result.ts';
import type { Assert, Operation } from '../../suites/testscript/script.ts';
import { identityInUrl, isSuccess, writtenIdentity } from '../answer.ts';
import type { Gateway } from '../gateway.ts';
import { TestEnded } from '../test-ended.ts';
import { mediaTypeNamed, type Message, messageOfText, type Performed } from './message.ts';
import { interactionOf, methodOf, urlOf } from './operation-url.ts';
import { expectsSuccess } from './response-codes.ts';
import { scriptFault } from './script-fault.ts';
import type { ScriptState } from './script-state.ts';

function gatewayFor({ destination }: Operation, url: string, { services: { gateways } }: ScriptState): Gateway {
  const gateway = gateways[destination - 1];
  if (!gateway) {
    throw new TestEnded(
      'inconclusive',
      'A destination of the script was not given',
      `The script talks to a server that it calls destination ${destination}. Give an endpoint for it.`,
    );
  }
  return [gateway, ...gateways].find(({ client }) => url.startsWith(`${client.baseUrl}/`)) ?? gateway;
}

function formatIn(mediaType: string | undefined): WireFormat | undefined {
  return /\b(json|xml)\b/.exec(mediaType ?? '')?.[1] as WireFormat | undefined;
}

/** The fixture as it stands, which may be malformed on purpose, unless its format or its id has to change. */
function bodyOf(source: Message, format: WireFormat, id: string | undefined, state: ScriptState): string {
  const { body, resource, parsed } = source;
  if (!resource || (formatOf(body) === format && (id === undefined || id === resource.id))) return body;
  const [problem] = parsed?.problems ?? [];
  if (problem) throw scriptFault(`The fixture cannot be converted without loss: ${problem.message}.`);
  try {
    return serializeResource(id === undefined ? resource : { ...resource, id }, format, state.services.validator.model);
  } catch (error) {
    throw scriptFault(`The fixture cannot be sent as ${format.toUpperCase()}: ${messageOf(error)}`);
  }
}

function headersOf(operation: Operation, state: ScriptState): Record<string, string> {
  const headers = new Map<string, string>();
  for (const [field, template] of operation.headers) {
    const name = field.trim().toLowerCase();
    // It would turn what passes for a read into a write.
    if (/^x-(http-)?method/.test(name))
      throw scriptFault(`The header ${field} is not sent: state the method in the operation.`);
    headers.set(name, [headers.get(name) ?? [], state.fill(template)].flat().join(', '));
  }
  return Object.fromEntries(headers);
}

function remember(operation: Operation, performed: Performed, state: ScriptState): void {
  const { requestId, responseId, sourceId, destination } = operation;
  const { request, response } = performed;
  state.last = performed;
  if (requestId) state.messages.set(requestId, request);
  if (responseId) state.messages.set(responseId, response);
  if (!isSuccess(response) || !['create', 'update'].includes(interactionOf(operation))) return;
  const identity = writtenIdentity(response) ?? (request.method === 'PUT' ? identityInUrl(request.url) : undefined);
  for (const id of [sourceId, responseId]) if (id && identity) state.setIdentity(id, destination, identity);
}

/** Sends one operation. The asserts that follow it tell what the script means where the operation is silent. */
export async function performOperation(
  operation: Operation,
  asserts: Assert[],
  state: ScriptState,
  evidence: Exchange[],
): Promise<Performed> {
  const method = methodOf(operation);
  const source =
    operation.sourceId && method !== 'GET' && method !== 'HEAD' ? state.message(operation.sourceId) : undefined;
  const url = urlOf(operation, source?.resource?.resourceType, state);
  const own = headersOf(operation, state);
  const gateway = gatewayFor(operation, url, state);
  const asked =
    operation.accept ??
    asserts.find(({ contentType, operator }) => contentType && !operator?.startsWith('not'))?.contentType;
  const isJsonPatch = source !== undefined && /^\s*\[/.test(source.body);
  const format =
    formatIn(operation.contentType) ?? (source && !source.resource ? formatOf(source.body) : gateway.format);
  const stated =
    isJsonPatch && !operation.contentType?.includes('/') ? 'application/json-patch+json' : operation.contentType;
  const isFormSearch = method === 'POST' && !source && interactionOf(operation) === 'search';
  const headers = {
    accept: mediaTypeNamed(asked ?? formatIn(operation.contentType) ?? gateway.format),
    ...(source && { 'content-type': mediaTypeNamed(stated ?? format) }),
    ...(isFormSearch && { 'content-type': 'application/x-www-form-urlencoded' }),
    ...own,
  };
  // A fixture cannot know the id that the server assigned; a test of mismatched ids expects a refusal, and keeps its own.
  const id =
    method === 'PUT' && expectsSuccess(asserts) && !state.script.isExported ? identityInUrl(url)?.id : undefined;
  const [path = url, form = ''] = isFormSearch && operation.url === undefined ? url.split(/\?(.*)/s) : [url];
  const body = isFormSearch ? form : source && bodyOf(source, format, id, state);
  const label = operation.description ?? operation.label ?? `${method} ${path.split('?')[0]}`;
  // If this operation fails, later asserts must not judge an earlier one in its place.
  state.last = undefined;
  const response = await gateway.send({ label, method, url: path, headers, body }, evidence);
  const sent = evidence.findLast((exchange) => exchange.label === gateway.client.redact(label))?.request;
  const message = messageOfText(body ?? '', { ...sent?.headers, ...headers }, state.services.validator.model);
  const performed = {
    // The URL as it was sent: the one on record is masked.
    request: { ...message, method, url: response.url },
    response,
    sourceId: source && operation.sourceId,
  };
  remember(operation, performed, state);
  return performed;
}
