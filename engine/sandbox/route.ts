import type { TypeModel } from '../fhir/type-model.ts';
import type { QueryPair } from '../search/query.ts';
import type { Interaction, Route } from './messages.ts';
import { refusal } from './refusal.ts';

const BY_CONDITION = { PUT: 'update', PATCH: 'patch', DELETE: 'delete' } as const;

/** Each shape of path, with T for a resource type, I for an id and $ for an operation. */
const ROUTES = new Map<string, Partial<Record<string, Interaction>>>([
  ['', { GET: 'search', POST: 'bundle' }],
  ['metadata', { GET: 'capabilities' }],
  ['_search', { POST: 'search' }],
  ['_history', { GET: 'history' }],
  ['$process-message', { POST: 'process-message' }],
  ['T', { GET: 'search', POST: 'create', ...BY_CONDITION }],
  ['T/_search', { GET: 'search', POST: 'search' }],
  ['T/_history', { GET: 'history' }],
  ['T/$', { GET: 'operation', POST: 'operation' }],
  ['T/I', { GET: 'read', ...BY_CONDITION }],
  ['T/I/_history', { GET: 'history' }],
  ['T/I/_history/I', { GET: 'vread' }],
  ['T/I/$', { GET: 'operation', POST: 'operation' }],
  ['T/I/T', { GET: 'search' }],
  ['T/I/T/_search', { POST: 'search' }],
  ['T/I/*', { GET: 'search' }],
  ['T/I/_search', { POST: 'search' }],
]);

function decodeSegment(segment: string): string {
  try {
    return decodeURIComponent(segment);
  } catch {
    throw refusal(400, 'invalid', `The path segment "${segment}" is not properly percent-encoded.`);
  }
}

function shapeOf(segment: string, position: number, model: TypeModel): string {
  if (['_search', '_history', '$process-message'].includes(segment)) return segment;
  if (segment.startsWith('$')) return '$';
  if (position % 2 === 1) return 'I';
  if (model.resourceTypes.has(segment)) return 'T';
  return segment === 'metadata' || segment === '*' ? segment : '?';
}

/** `url` is relative to the base. */
export function routeOf(method: string, url: string, model: TypeModel): Route & { query: QueryPair[] } {
  const [path = ''] = url.split('?', 1);
  const query = [...new URLSearchParams(url.slice(path.length))];
  const segments = path.split('/').filter(Boolean).map(decodeSegment);
  const shapes = segments.map((segment, position) => shapeOf(segment, position, model));
  const methods = ROUTES.get(shapes.join('/'));
  if (!methods) throw refusal(404, 'not-supported', `"${path}" names no resource type or operation of this server.`);
  const interaction = new Map(Object.entries(methods)).get(method === 'HEAD' ? 'GET' : method);
  if (!interaction) {
    const allow = Object.keys(methods).join(', ');
    throw refusal(405, 'not-supported', `"${path}" takes ${allow}, not ${method}.`, { allow });
  }
  const at = (position: number, shape: string): string | undefined =>
    shapes[position] === shape ? segments[position] : undefined;
  const [type = '', id] = [at(0, 'T'), at(1, 'I')];
  if (interaction === 'search' && id) return { interaction, query, type: at(2, 'T') ?? '', compartment: { type, id } };
  return { interaction, query, type, id, versionId: at(3, 'I'), operation: segments[shapes.indexOf('$')]?.slice(1) };
}
