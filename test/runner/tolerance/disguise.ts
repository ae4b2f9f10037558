import { once } from 'node:events';
import { createServer, request as send } from 'node:http';
import { text } from 'node:stream/consumers';
import { parseResource } from '../../../engine/fhir/parse-resource.ts';
import { serializeResource } from '../../../engine/fhir/serialize-resource.ts';

/** `path` is from the base URL on, without the query. A body is in `resource` if it is one, and else in `text`. */
export interface Call {
  method: string;
  path: string;
  query: URLSearchParams;
  headers: any;
  base: string;
  resource?: any;
  text?: string;
}
export interface Reply {
  status: number;
  headers?: any;
  resource?: any;
  text?: string;
}
export type Next = (call: Call) => Promise<Reply>;
export type Habit = (call: Call, next: Next) => Promise<Reply> | Reply;

export const isCreate = ({ method, path }: Call) => method === 'POST' && /^[A-Z]\w+$/.test(path);
export const isSearch = ({ method, path }: Call) =>
  (method === 'GET' && /^[A-Z]\w+$/.test(path)) || path.endsWith('_search');
export const isValidation = ({ path }: Call) => path.endsWith('$validate');

export const outcome = (severity, code, diagnostics) => ({
  resourceType: 'OperationOutcome',
  issue: [{ severity, code, diagnostics }],
});
export const refusal = (status, code = 'processing', why = 'Refused.'): Reply => ({
  status,
  resource: outcome('error', code, why),
});
export const get = (call: Call, url: string): Call => {
  const [path, query] = url.split('?');
  return { method: 'GET', path, query: new URLSearchParams(query), headers: {}, base: call.base };
};

/** Changes each reply in place. */
export const after =
  (change: (reply: Reply, call: Call) => unknown): Habit =>
  async (call, next) => {
    const reply = await next(call);
    change(reply, call);
    return reply;
  };

export function* objectsIn(value): Generator<any> {
  if (typeof value !== 'object' || value === null) return;
  if (!Array.isArray(value)) yield value;
  for (const child of Object.values(value)) yield* objectsIn(child);
}

/** The stored resources in a reply: its body, or the entries of a Bundle that the server has put together. */
export function storedIn({ resource }: Reply): any[] {
  if (resource?.meta?.versionId) return [resource];
  return (resource?.entry ?? []).flatMap((entry) => (entry.resource ? storedIn(entry) : []));
}

export const together =
  (habits: Habit[]): Habit =>
  (call, last) =>
    habits.reduceRight<Next>((next, habit) => async (each) => habit(each, next), last)(call);

function bodyFrom(body: string, model) {
  try {
    const { resource, problems } = parseResource(body, model) as any;
    return problems?.length ? { text: body } : { resource };
  } catch {
    return { text: body || undefined };
  }
}

/** Puts a server with this habit in front of the sandbox at `url`. The habit sees resources, whatever their format. */
export async function disguise(url: string, model, habit: Habit) {
  const onward: Next = async ({ method, path, query, headers, base, resource, text: raw }) => {
    const body = resource ? serializeResource(resource, 'json', model) : raw;
    const own = { ...headers, host: new URL(base).host, accept: 'application/fhir+json' };
    delete own['content-length'];
    if (resource) own['content-type'] = 'application/fhir+json';
    const sending = send(`${url}/${path}${query.size > 0 ? `?${query}` : ''}`, { method, headers: own }).end(body);
    const [answer] = await once(sending, 'response');
    const { 'content-length': _length, 'content-type': _type, ...rest } = answer.headers;
    return { status: answer.statusCode, headers: rest, ...bodyFrom(await text(answer), model) };
  };
  const server = createServer({ keepAliveTimeout: 0 }, async (request, response) => {
    const { method, headers } = request;
    const { pathname, searchParams: query } = new URL(request.url, base);
    const path = decodeURIComponent(pathname.replace(/^\/fhir\/?/, ''));
    const format = /xml/.test(query.get('_format') ?? headers.accept) ? 'xml' : 'json';
    const reply = await habit({ method, path, query, headers, base, ...bodyFrom(await text(request), model) }, onward);
    const body = reply.resource ? serializeResource(reply.resource, format, model) : reply.text;
    const label = body && { 'content-type': `application/fhir+${format};charset=UTF-8` };
    response.writeHead(reply.status, { ...label, ...reply.headers }).end(body);
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const base = `http://127.0.0.1:${(server.address() as any).port}/fhir`;
  return { url: base, close: () => void server.close().closeAllConnections() };
}
