import { isObject, isResource, objectsOf, stringOf, type Resource } from '../../fhir/json-value.ts';

/** One change that a request asks for. */
export type Intent = { method: string; resource?: Resource } & (
  | { kind: 'create'; type: string; isConditional: boolean }
  | { kind: 'instance'; type: string; id: string }
  | { kind: 'conditional'; type: string; query: string }
  /** An operation or a message: the server decides what it changes. */
  | { kind: 'other' }
);

interface WriteRequest {
  method: string;
  /** From the base URL on, with any query. */
  path: string;
  resource?: Resource;
  ifNoneExist?: string;
}

const READING_METHODS = new Set(['GET', 'HEAD', 'OPTIONS']);
/** The core operations that are defined to leave a server as it is. */
const READING_OPERATIONS =
  /^(_search|\$(validate|validate-code|expand|lookup|subsumes|translate|everything|lastn|stats|match|meta|versions))$/;

export function holdsRequests(resource: Resource | undefined): resource is Resource {
  return resource?.resourceType === 'Bundle' && (resource.type === 'batch' || resource.type === 'transaction');
}

/** Entries that lack a request, or that lie in another kind of Bundle, may be taken as creates or updates. */
function entryIntents(bundle: Resource): Intent[] {
  return objectsOf(bundle.entry).flatMap((entry) => {
    const resource = isResource(entry.resource) ? entry.resource : undefined;
    const request = isObject(entry.request) ? entry.request : {};
    const own = resource && [resource.resourceType, ...(resource.id === undefined ? [] : [resource.id])].join('/');
    const url = stringOf(request.url) ?? own ?? '';
    return intentsOf({
      method: stringOf(request.method) ?? (resource?.id === undefined ? 'POST' : 'PUT'),
      path: url.replace(/^https?:\/\/[^?]*?\/(?=[A-Z][a-z][A-Za-z]*(\/[^/?]+)?(\?|$))/, ''),
      resource,
      ifNoneExist: stringOf(request.ifNoneExist),
    });
  });
}

/** Empty for a request that only reads. */
export function intentsOf({ method: given, path, resource, ifNoneExist }: WriteRequest): Intent[] {
  const method = given.toUpperCase();
  if (READING_METHODS.has(method)) return [];
  const [location = '', query = ''] = path.split(/\?(.*)/s);
  const segments = location.replaceAll('%24', '$').split('/').filter(Boolean);
  const [type = '', id] = segments;
  const common = { method, resource };
  if (method === 'POST') {
    if (READING_OPERATIONS.test(segments.at(-1) ?? '')) return [];
    if (segments.length === 0 && holdsRequests(resource)) return entryIntents(resource);
    if (segments.length === 0) return [{ ...common, kind: 'other' }, ...(resource ? entryIntents(resource) : [])];
    if (type.startsWith('$') || id?.startsWith('$')) return [{ ...common, kind: 'other' }];
    if (id === undefined) return [{ ...common, kind: 'create', type, isConditional: ifNoneExist !== undefined }];
  }
  return [
    id === undefined ? { ...common, kind: 'conditional', type, query } : { ...common, kind: 'instance', type, id },
  ];
}
