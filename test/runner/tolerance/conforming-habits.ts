import { after, get, isCreate, isSearch, isValidation, objectsIn, outcome, refusal, storedIn } from './disguise.ts';
import type { Call, Habit } from './disguise.ts';

const LAG_MS = 400;
const LOCAL = /^[A-Z]\w+\/[\w.-]+$/;

const eachStored = (change: (resource: any, call: Call) => unknown) =>
  after((reply, call) => storedIn(reply).forEach((resource) => change(resource, call)));
const eachSearchset = (change: (bundle: any, call: Call) => unknown) =>
  after(({ resource }, call) => resource?.type === 'searchset' && !resource.meta?.versionId && change(resource, call));
const deletesWith = (status: number, resource?: object) =>
  after(
    (reply, { method }) => method === 'DELETE' && reply.status === 204 && Object.assign(reply, { status, resource }),
  );
const referencesIn = (resource): string[] =>
  [...objectsIn(resource)].map(({ reference }) => reference).filter((reference) => LOCAL.test(reference));

function locations(change: (location: string, call: Call) => string): Habit {
  return after((reply, call) => {
    for (const holder of [reply.headers, ...(reply.resource?.entry ?? []).map(({ response }) => response)]) {
      if (holder?.location) holder.location = change(holder.location, call);
    }
  });
}

function references(change: (reference: string, call: Call) => string): Habit {
  return eachStored((resource, call) => {
    if (resource.resourceType === 'Bundle') return;
    for (const each of objectsIn(resource))
      if (LOCAL.test(each.reference)) each.reference = change(each.reference, call);
  });
}

/** Takes a feature out of the CapabilityStatement, and refuses the calls that use it. */
function without(strike: (entry: any, statement: any) => unknown, uses: (call: Call) => boolean, status = 405): Habit {
  return async (call, next) => {
    if (uses(call)) return refusal(status, 'not-supported');
    const reply = await next(call);
    if (call.path !== 'metadata' || !reply.resource?.rest) return reply;
    const [rest] = reply.resource.rest;
    for (const entry of [rest, ...rest.resource]) {
      strike(entry, reply.resource);
      for (const key of Object.keys(entry)) if (entry[key] === undefined || entry[key].length === 0) delete entry[key];
    }
    return reply;
  };
}

function strikeInteractions(entry, codes: RegExp) {
  entry.interaction = entry.interaction?.filter(({ code }) => !codes.test(code));
}

function writesAnswer(resource?: object): Habit {
  return after((reply, call) => {
    const isWrite = isCreate(call) || call.method === 'PUT' || call.method === 'PATCH';
    if (isWrite && reply.status < 300 && reply.resource) reply.resource = resource;
    if (reply.resource?.type === 'transaction-response')
      for (const entry of reply.resource.entry ?? []) delete entry.resource;
  });
}

/** What the specification allows and real servers do. Each makes a habit, since some keep state. */
export const CONFORMING: Record<string, () => Habit> = {
  'delete gives 200': () => deletesWith(200, outcome('information', 'informational', 'Deleted.')),
  'delete gives 202': () => deletesWith(202),
  'refusals are 400': () => after((reply) => reply.status === 422 && (reply.status = 400)),
  'gone is 404': () => after((reply) => reply.status === 410 && (reply.status = 404)),
  'a stale version is 409': () => after((reply) => reply.status === 412 && (reply.status = 409)),
  'writes give no body': () => writesAnswer(),
  'writes give an outcome': () => writesAnswer(outcome('warning', 'informational', 'Stored, with a warning.')),
  'relative locations': () => locations((location, { base }) => location.replace(`${base}/`, '')),
  'versionless locations': () => locations((location) => location.replace(/\/_history.*/, '')),
  'narrative regenerated': () =>
    eachStored((resource) => {
      if (['Bundle', 'Binary', 'Parameters'].includes(resource.resourceType)) return;
      resource.text = { status: 'generated', div: '<div xmlns="http://www.w3.org/1999/xhtml">Made here</div>' };
    }),
  'narrative dropped': () => eachStored((resource) => delete resource.text),
  'meta added to': () =>
    eachStored(({ meta }) => {
      meta.source = '#request';
      meta.tag = [{ system: 'http://server.test/tags', code: 'stored' }, ...(meta.tag ?? [])];
    }),
  'profile claims dropped': () => eachStored(({ meta }) => delete meta.profile),
  'extension added': () =>
    eachStored((resource) => {
      if (['Bundle', 'Binary', 'Parameters'].includes(resource.resourceType)) return;
      resource.extension = [{ url: 'http://server.test/tenant', valueString: 'one' }, ...(resource.extension ?? [])];
    }),
  'identifier added': () =>
    eachStored((resource) => {
      if (!Array.isArray(resource.identifier)) return;
      resource.identifier.unshift({ system: 'http://server.test/ids', value: resource.id });
    }),
  'absolute references': () => references((reference, { base }) => `${base}/${reference}`),
  'versioned references': () => references((reference) => `${reference}/_history/1`),
  'keys reordered': () =>
    after((reply) => (reply.resource &&= Object.fromEntries(Object.entries(reply.resource).toReversed()))),
  'times in UTC': () =>
    eachStored((resource) => {
      for (const each of objectsIn(resource)) {
        for (const [key, value] of Object.entries<any>(each)) {
          if (typeof value === 'string' && /^\d{4}-.*T.*(Z|[+-]\d\d:\d\d)$/.test(value))
            each[key] = new Date(value).toISOString();
        }
      }
    }),
  'no total': () => eachSearchset((bundle, { query }) => query.has('_summary') || delete bundle.total),
  'no search mode': () => eachSearchset(({ entry = [] }) => entry.forEach((each) => delete each.search)),
  'outcomes in searchsets': () =>
    eachSearchset((bundle) => {
      const resource = outcome('warning', 'informational', 'Slow search.');
      bundle.entry = [
        { fullUrl: `urn:uuid:${crypto.randomUUID()}`, resource, search: { mode: 'outcome' } },
        ...(bundle.entry ?? []),
      ];
    }),
  'opaque paging links': () => {
    const pages: string[] = [];
    const hide = eachSearchset(({ link }, { base }) => {
      for (const each of link.filter(({ relation }) => relation !== 'self')) {
        each.url = `${base}?_getpages=${pages.push(each.url.slice(base.length + 1)) - 1}`;
      }
    });
    return (call, next) =>
      hide(call.query.has('_getpages') ? get(call, pages[call.query.get('_getpages')]) : call, next);
  },
  'pages of one': () => (call, next) => {
    if (isSearch(call) && !call.query.has('_offset')) call.query.set('_count', '1');
    return next(call);
  },
  'strict handling ignored': () => (call, next) =>
    next(isSearch(call) ? { ...call, headers: { ...call.headers, prefer: 'handling=lenient' } } : call),
  'searches lag behind writes': () => {
    const isFresh = (resource) => Date.now() - Date.parse(resource?.meta?.lastUpdated) < LAG_MS;
    const hide = eachSearchset((bundle) => {
      const fresh = (bundle.entry ?? []).filter(({ resource }) => isFresh(resource));
      bundle.entry = bundle.entry?.filter((entry) => !fresh.includes(entry));
      if (!bundle.entry?.length) delete bundle.entry;
      if (bundle.total) bundle.total -= fresh.filter(({ search }) => search?.mode !== 'include').length;
    });
    return async (call, next) => {
      const { 'if-none-exist': condition, ...headers } = call.headers;
      const search = condition ?? (call.method !== 'GET' && /^\w+$/.test(call.path) && String(call.query));
      if (!search || !storedIn(await next(get(call, `${call.path}?${search}`))).some(isFresh)) return hide(call, next);
      if (call.method === 'DELETE') return { status: 204 };
      return next({ ...call, method: 'POST', query: new URLSearchParams(), headers });
    };
  },
  '$validate gives 422': () =>
    after((reply, call) => {
      if (isValidation(call) && reply.resource?.issue?.some(({ severity }) => severity === 'error')) reply.status = 422;
    }),
  '$validate gives 412': () =>
    after((reply, call) => {
      if (isValidation(call) && reply.resource?.issue?.some(({ severity }) => severity === 'error')) reply.status = 412;
    }),
  'updates need If-Match': () => async (call, next) => {
    const isBlind = call.method === 'PUT' && !call.headers['if-match'];
    const isThere = isBlind && storedIn(await next(get(call, `${call.path}?${call.query}`))).length > 0;
    return isThere ? refusal(412, 'required', 'If-Match is required.') : next(call);
  },
  '$validate warns': () =>
    after(
      (reply, call) =>
        isValidation(call) && reply.resource.issue.unshift(...outcome('warning', 'invariant', 'dom-6').issue),
    ),
  'referential integrity': () => {
    const held = new Map<string, string[]>();
    return async (call, next) => {
      if (call.method === 'DELETE' && [...held].some(([from, to]) => from !== call.path && to.includes(call.path))) {
        return refusal(409, 'conflict', 'Something refers to it.');
      }
      const isWrite = (isCreate(call) || call.method === 'PUT') && call.resource?.resourceType !== 'Bundle';
      const targets = isWrite ? referencesIn(call.resource) : [];
      for (const target of targets) {
        if ((await next(get(call, target))).status !== 200) return refusal(400, 'not-found', `${target} is not here.`);
      }
      const reply = await next(call);
      if (reply.status >= 300) return reply;
      if (isWrite) held.set(/\w+\/[^/]+(?=\/_history)/.exec(reply.headers.location)[0], targets);
      if (call.method === 'DELETE') held.delete(call.path);
      if (call.path === '')
        for (const { request } of call.resource.entry ?? []) if (request?.method === 'DELETE') held.delete(request.url);
      return reply;
    };
  },
  'unique identifiers': () => {
    const taken = new Set<string>();
    return async (call, next) => {
      if (!isCreate(call) || call.headers['if-none-exist']) return next(call);
      const identifiers = [call.resource?.identifier ?? []].flat().filter((each) => each?.system && each.value);
      const keys = identifiers.map(({ system, value }) => `${call.path} ${system}|${value}`);
      const reply = await next(call);
      if (reply.status !== 201) return reply;
      const twice = keys.find((key) => taken.has(key));
      for (const key of keys) taken.add(key);
      if (!twice) return reply;
      await next({ ...get(call, /\w+\/[^/]+(?=\/_history)/.exec(reply.headers.location)[0]), method: 'DELETE' });
      return refusal(409, 'duplicate', `${twice} is taken.`);
    };
  },
  'opaque version ids': () => async (call, next) => {
    const plain = (text: string) => text.replace(/MTcw(\d+)x/, '$1');
    if (call.headers['if-match']) call.headers['if-match'] = plain(call.headers['if-match']);
    const reply = await next({ ...call, path: plain(call.path) });
    for (const { meta } of storedIn(reply)) meta.versionId = `MTcw${meta.versionId}x`;
    if (reply.headers?.etag) reply.headers.etag = reply.headers.etag.replace(/\d+/, 'MTcw$&x');
    if (reply.headers?.location)
      reply.headers.location = reply.headers.location.replace(/(?<=_history\/)\d+/, 'MTcw$&x');
    return reply;
  },
  'ids counted for each type': () => {
    const counts = new Map<string, number>();
    return (call, next) => {
      if (!isCreate(call) || call.headers['if-none-exist'] || call.resource?.resourceType !== call.path)
        return next(call);
      const id = String(counts.set(call.path, (counts.get(call.path) ?? 0) + 1).get(call.path));
      return next({ ...call, method: 'PUT', path: `${call.path}/${id}`, resource: { ...call.resource, id } });
    };
  },
  'a slow clock': () =>
    after((reply) => {
      const earlier = (time) => new Date(Date.parse(time) - 3_600_000);
      if (reply.headers?.date) reply.headers.date = earlier(reply.headers.date).toUTCString();
      for (const { meta } of storedIn(reply)) meta.lastUpdated = earlier(meta.lastUpdated).toISOString();
    }),
  'a database clock behind the web server': () =>
    eachStored(({ meta }) => (meta.lastUpdated = new Date(Date.parse(meta.lastUpdated) - 20_000).toISOString())),
};

/** Optional features that a server may lack, if it says so. */
export const LACKING: Record<string, () => Habit> = {
  'no XML': () =>
    without(
      (_, statement) => (statement.format = ['json']),
      ({ headers, query }) =>
        /xml/.test(`${headers['content-type']} ${query.get('_format')}`) || /^[^,]*xml$/.test(headers.accept),
      406,
    ),
  'no $validate': () =>
    without(
      (entry) => (entry.operation = entry.operation?.filter(({ name }) => name !== 'validate')),
      isValidation,
      404,
    ),
  'no patch': () =>
    without(
      (entry, statement) => [strikeInteractions(entry, /patch/), delete statement.patchFormat],
      ({ method }) => method === 'PATCH',
    ),
  'FHIRPath Patch alone': () =>
    without(
      (_, statement) => (statement.patchFormat = ['application/fhir+json']),
      ({ method, resource }) => method === 'PATCH' && !resource,
      400,
    ),
  'no history': () =>
    without(
      (entry) => strikeInteractions(entry, /history|vread/),
      ({ path }) => path.includes('_history'),
      404,
    ),
  'no versions': () => {
    const declare = without(
      (entry) => [strikeInteractions(entry, /history|vread/), entry.type && (entry.versioning = 'no-version')],
      ({ path }) => path.includes('_history'),
    );
    return async (call, next) => {
      const reply = await declare(call, next);
      for (const resource of storedIn(reply)) {
        delete resource.meta.versionId;
        delete resource.meta.lastUpdated;
        if (Object.keys(resource.meta).length === 0) delete resource.meta;
      }
      delete reply.headers?.etag;
      if (reply.headers?.location) reply.headers.location = reply.headers.location.replace(/\/_history.*/, '');
      return reply;
    };
  },
  'no update': () =>
    without(
      (entry) => strikeInteractions(entry, /update|patch/),
      ({ method }) => method === 'PUT' || method === 'PATCH',
    ),
  'no client ids': () =>
    without(
      (entry) => entry.type && (entry.updateCreate = false),
      ({ method, path }) => method === 'PUT' && /\/[a-f][0-9a-f]{17}$/.test(path),
    ),
  'no delete': () =>
    without(
      (entry) => strikeInteractions(entry, /delete/),
      ({ method }) => method === 'DELETE',
    ),
  'no transactions': () =>
    without(
      (entry) => strikeInteractions(entry, /transaction|batch/),
      ({ method, path }) => method === 'POST' && path === '',
    ),
  'no search': () => without((entry) => strikeInteractions(entry, /search/), isSearch),
  'a sparse statement': () =>
    without(
      (entry) =>
        Object.keys(entry).forEach(
          (key) => ['mode', 'resource', 'type', 'interaction'].includes(key) || delete entry[key],
        ),
      () => false,
    ),
};
