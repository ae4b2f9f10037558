import { after, get, isCreate, isSearch, isValidation, outcome, refusal } from './disguise.ts';
import type { Call, Habit, Reply } from './disguise.ts';

/** The CapabilityStatement stays as it is, so that the run starts. */
const always =
  (answer: (call: Call) => Reply): Habit =>
  (call, next) =>
    call.path === 'metadata' ? next(call) : answer(call);
const EMPTY = { resourceType: 'Bundle', type: 'searchset' };

function invalidDataGets(status: number): Habit {
  return after((reply, call) => {
    const hasErrors = isValidation(call) && reply.resource.issue.some(({ severity }) => severity === 'error');
    if (hasErrors || reply.status === 400 || reply.status === 422) reply.status = status;
  });
}

/** Servers that must not pass. */
export const BROKEN: Record<string, () => Habit> = {
  ...Object.fromEntries(
    [400, 403, 404, 500].map((status) => [`always ${status}`, () => always(() => refusal(status))]),
  ),
  'always a web page': () =>
    always(() => ({
      status: 200,
      headers: { 'content-type': 'text/html' },
      text: '<html><body>Sign in</body></html>',
    })),
  'always an empty 200': () => always(() => ({ status: 200 })),
  'always an empty 201': () => always(() => ({ status: 201 })),
  'always an error with 200': () => always(() => ({ status: 200, resource: outcome('error', 'exception', 'No.') })),
  'always an empty searchset': () => always(() => ({ status: 200, resource: EMPTY })),
  'echoes without storing': () => (call, next) => {
    if (!isCreate(call) && call.method !== 'PUT') return next(call);
    const id = call.path.split('/')[1] ?? crypto.randomUUID();
    const location = `${call.base}/${call.path.split('/')[0]}/${id}/_history/1`;
    return { status: 201, headers: { location }, resource: call.resource && { ...call.resource, id } };
  },
  'finds nothing': () => (call, next) => (isSearch(call) ? { status: 200, resource: EMPTY } : next(call)),
  'finds everything': () => (call, next) =>
    next(isSearch(call) ? get(call, `${call.path.split('/')[0]}?_count=1000`) : call),
  'refuses every search': () => (call, next) => (isSearch(call) ? refusal(400) : next(call)),
  'cannot read': () => (call, next) => (call.method === 'GET' && call.path.includes('/') ? refusal(404) : next(call)),
  'answers creates with 200': () => (call, next) => {
    const { 'if-none-exist': _ignored, ...headers } = call.headers;
    return after((reply) => isCreate(call) && reply.status === 201 && (reply.status = 200))({ ...call, headers }, next);
  },
  'invalid data gets 500': () => invalidDataGets(500),
  'invalid data gets 409': () => invalidDataGets(409),
  'claims nothing': () =>
    after(({ resource }, { path }) => path === 'metadata' && (resource.rest = [{ mode: 'server' }])),
};
