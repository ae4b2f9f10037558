import type { JsonObject, Resource } from '../../../fhir/json-value.ts';
import type { WireFormat } from '../../../fhir/parsed-resource.ts';
import { type Level, LEVELS } from '../../../results/result.ts';
import type { Statuses } from '../../expectation-schema.ts';
import type { Query } from '../../step-schema.ts';
import { SENDABLE } from '../script-files.ts';
import { EXPORT_LABELS } from '../script.ts';
import { NotExpressible, type ScriptDraft } from './script-draft.ts';

export interface ExportedRequest {
  description: string;
  method: string;
  /** Encoded, and with TestScript's placeholders. */
  url: string;
  resource?: Resource;
  text?: string;
  headers?: Record<string, string>;
  format?: WireFormat;
  /** What the response is called. */
  name?: string;
}

/** How much an assert weighs: at a level, or as one of the labels of an exported script. */
export type Weight = Level | 'prerequisite' | 'applies' | 'continues';

const CLASS_SIZES = { '2xx': 9, '3xx': 9, '4xx': 32 };

export function withQuery(url: string, query: Query = {}): string {
  const encode = (text: string): string =>
    text.replace(
      /(\$\{[^{}]*\})|[^\w.~:,/-]/gu,
      (found, placeholder?: string) => placeholder ?? encodeURIComponent(found.toWellFormed()),
    );
  const pairs = Object.entries(query).flatMap(([name, values]) =>
    [values].flat().map((value) => `${encode(name)}=${encode(value)}`),
  );
  return pairs.length === 0 ? url : `${url}${url.includes('?') ? '&' : '?'}${pairs.join('&')}`;
}

export function codesOf(statuses: Statuses): string {
  const codes = statuses.flatMap((status) =>
    typeof status === 'number'
      ? status
      : Array.from({ length: CLASS_SIZES[status] }, (_, index) => Number(status[0]) * 100 + index),
  );
  return [...new Set(codes)].join(',');
}

/** The standard type of a request to a known resource type, or to the base. Some, such as HEAD, have none. */
function interactionOf({ method, resource }: ExportedRequest, hasType: boolean, path: string): string | undefined {
  if (/\/\$[a-z]/.test(path)) return path.endsWith('/$validate') && hasType ? 'validate' : undefined;
  if (!hasType) {
    if (path === '/metadata') return 'capabilities';
    return path === '' && method === 'POST' && (resource?.type === 'batch' || resource?.type === 'transaction')
      ? resource.type
      : undefined;
  }
  if (method === 'POST') return path === '' ? 'create' : path.endsWith('/_search') ? 'search' : undefined;
  if (method !== 'GET')
    return new Map([
      ['PUT', 'update'],
      ['PATCH', 'patch'],
      ['DELETE', 'delete'],
    ]).get(method);
  if (path.includes('/_history')) return path.endsWith('/_history') ? 'history' : 'vread';
  return /^\/[^/]+$/.test(path) ? 'read' : 'search';
}

/** The actions of one setup or test. */
export class ActionWriter {
  readonly actions: JsonObject[] = [];
  lastResponseId: string | undefined;
  readonly #draft: ScriptDraft;
  readonly #level: Level;

  constructor(draft: ScriptDraft, level: Level) {
    this.#draft = draft;
    this.#level = level;
  }

  /** Gives the id of the response. */
  operation(request: ExportedRequest): string {
    const draft = this.#draft;
    const { description, method, url, resource, format = 'json', headers = {}, name = 'response' } = request;
    const [first = ''] = url.split(/[/?]/, 1);
    const type = draft.context.resourceTypes.has(first) ? first : undefined;
    const params = type ? url.slice(type.length) : url.replace(/^(?=[^?])/, '/');
    const interaction = interactionOf(request, type !== undefined, params.replace(/\?.*/s, ''));
    // As in a run: a server that wrongly keeps the id of a create would overwrite whatever has that id.
    if (interaction === 'create' && !String(resource?.id).includes('${CD12}')) delete resource?.id;
    const text = resource ? `${JSON.stringify(resource, undefined, 2)}\n` : request.text;
    if (text !== undefined && !SENDABLE.test(text))
      throw new NotExpressible('it sends a body that is not a resource, and a fixture has to be one');
    const responseId = draft.newId(name);
    if (interaction === 'create' || interaction === 'update') draft.created.add(responseId);
    const requestHeader = Object.entries(headers).map(([field, value]) => ({ field, value }));
    const needsEncoding = /\$\{(?!(CD?|D)\d+\}|run\}|[^{}]*-id\})/.test(url);
    const operation = {
      type: interaction && draft.operationCode(interaction),
      resource: type,
      description,
      accept: format,
      contentType: text === undefined ? undefined : format,
      encodeRequestUrl: needsEncoding,
      method: method.toLowerCase(),
      // A saved value at the start is a link from the server.
      ...(url.startsWith('${')
        ? { url }
        : { params: params || (text === undefined && !interaction ? '/' : undefined) }),
      requestHeader: requestHeader.length > 0 ? requestHeader : undefined,
      responseId,
      sourceId: text === undefined ? undefined : draft.addFixture(`${name}-body`, text),
    };
    this.actions.push({ operation });
    this.lastResponseId = responseId;
    return responseId;
  }

  /** `endsTest`: if it does not hold, what follows would mean nothing. */
  assert(description: string, check: JsonObject, weight: Weight = this.#level, endsTest = false): void {
    const isLevel = weight === 'SHALL' || weight === 'SHOULD' || weight === 'MAY';
    const level = isLevel ? LEVELS[Math.max(LEVELS.indexOf(weight), LEVELS.indexOf(this.#level))] : undefined;
    if (level === 'MAY' && this.#level !== 'MAY') return;
    const isDecisive = level === 'SHOULD' && (endsTest || this.#level === 'SHOULD');
    const label = !isLevel
      ? EXPORT_LABELS[weight]
      : level === 'MAY'
        ? EXPORT_LABELS.applies
        : isDecisive
          ? EXPORT_LABELS.decisive
          : undefined;
    const warningOnly = level === 'SHOULD' || level === 'MAY' || weight === 'continues';
    const stopTestOnFail = this.#draft.isR5 ? !warningOnly || label !== undefined : undefined;
    this.actions.push({
      assert: { label, description: description.trim() || undefined, ...check, stopTestOnFail, warningOnly },
    });
  }

  assertStatus(description: string, statuses: Statuses, weight?: Weight, operator: 'in' | 'notIn' = 'in'): void {
    this.assert(description, { operator, responseCode: codesOf(statuses) }, weight, true);
  }
}
