import type { Operation } from '../../suites/testscript/script.ts';
import { type Identity, identityOf, writtenIdentity } from '../answer.ts';
import { missingPrerequisite, scriptFault } from './script-fault.ts';
import type { ScriptState } from './script-state.ts';

const INTERACTIONS = new Map([
  ...['read', 'vread', 'history', 'search', 'capabilities'].map((type) => [type, 'GET'] as const),
  ...['create', 'batch', 'transaction'].map((type) => [type, 'POST'] as const),
  ['update', 'PUT'],
  ['patch', 'PATCH'],
  ['delete', 'DELETE'],
]);
/** Core operations that change nothing, and so can be called with GET when there is no body. */
const READING_OPERATIONS =
  /^(everything|expand|lookup|validate-code|subsumes|translate|lastn|stats|meta|document|questionnaire|data-requirements|evaluate-measure|graphql|versions|conforms|implements|subset|find)$/;

/** The operation's type with its variants folded together, such as `search-type` into `search`. */
export function interactionOf({ type = '' }: Operation): string {
  const base = /^(search|history|update|delete)(-type|-system|-instance|Create|Cond\w+)$/.exec(type)?.[1];
  // R5 has one code for all extended operations, and leaves their name to the URL.
  if (type === 'operation') return '';
  return base ?? (type === 'conformance' ? 'capabilities' : type.replace(/^\$/, ''));
}

export function methodOf(operation: Operation): string {
  const interaction = interactionOf(operation);
  if (operation.method) return operation.method.toUpperCase();
  if (interaction === 'search' && /\/_search\b/.test(`/${operation.url ?? operation.params}`)) return 'POST';
  const reads = !operation.sourceId && (interaction === '' || READING_OPERATIONS.test(interaction));
  return INTERACTIONS.get(interaction) ?? (reads ? 'GET' : 'POST');
}

/** The resource on the server that a fixture or an earlier response stands for. */
export function targetOf(id: string, destination: number, state: ScriptState): Identity {
  const known = state.identityOf(id, destination);
  if (known) return known;
  const message = state.message(id);
  const identity =
    message.status === undefined
      ? identityOf(message.resource)
      : writtenIdentity({ ...message, status: message.status, url: '' });
  if (identity) return identity;
  throw missingPrerequisite(`"${id}" names no resource on the server: it has no id and no Location.`);
}

/** A variable may hold a whole URL or query, so only one that stands for a parameter's value is encoded. */
function filledUrl(template: string, encode: boolean, state: ScriptState): string {
  if (!encode) return state.fill(template);
  const literal = template.replace(/\$\{[^{}]*\}|[#+]/g, (found) =>
    found.length === 1 ? encodeURIComponent(found) : found,
  );
  return state.fill(literal, (value, before) =>
    /[?&][^&=]*=[^&]*$/.test(before) ? encodeURIComponent(value.toWellFormed()) : value,
  );
}

function targetPath(operation: Operation, state: ScriptState): string | undefined {
  const interaction = interactionOf(operation);
  const byId = operation.targetId ?? (interaction === 'update' ? operation.sourceId : undefined);
  if (byId === undefined || ['search', 'create', 'batch', 'transaction'].includes(interaction)) return undefined;
  const { type, id, version } = targetOf(byId, operation.destination, state);
  if (interaction !== 'vread') return `${type}/${id}`;
  if (version) return `${type}/${id}/_history/${version}`;
  throw missingPrerequisite(`"${byId}" has no version to read.`);
}

/** What ends the path of this kind of operation, unless the script has written it itself. */
function suffixOf(interaction: string, method: string, path: string): string {
  if (interaction === 'history') return path.includes('_history') ? '' : '_history';
  if (interaction === 'capabilities') return path.endsWith('metadata') ? '' : 'metadata';
  if (interaction === 'search') return method === 'POST' && !path.endsWith('_search') ? '_search' : '';
  return interaction === '' || INTERACTIONS.has(interaction) || /\$|%24/.test(path) ? '' : `$${interaction}`;
}

/** Relative to the base URL unless the script gives a whole one. `url` wins over `params`, and `params` over `targetId`. */
export function urlOf(operation: Operation, sentType: string | undefined, state: ScriptState): string {
  const { url, params, encodeRequestUrl } = operation;
  if (url !== undefined) return filledUrl(url, encodeRequestUrl, state);
  const interaction = interactionOf(operation);
  const isSystemWide = ['batch', 'transaction', 'capabilities', 'process-message'].includes(interaction);
  const impliedType =
    ['create', 'update', 'validate'].includes(interaction) && sentType !== 'Parameters' ? sentType : undefined;
  const type = isSystemWide ? '' : ((operation.resource ?? impliedType)?.replace(/^.*\//, '') ?? '');
  const [tail = '', query] = filledUrl(params ?? '', encodeRequestUrl, state).split(/(\?.*)/s);
  const start = (params === undefined ? targetPath(operation, state) : undefined) ?? type;
  if (['read', 'vread', 'update', 'patch', 'delete'].includes(interaction) && start === type && !params) {
    throw scriptFault(`The ${interaction} operation has no url, params or targetId to say what it acts on.`);
  }
  const path = [start, tail.replace(/^\//, '')].filter(Boolean).join('/');
  return [path, suffixOf(interaction, methodOf(operation), path)].filter(Boolean).join('/') + (query ?? '');
}
