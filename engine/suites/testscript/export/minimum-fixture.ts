import { isObject, isResource, type JsonObject, type JsonValue, type Resource } from '../../../fhir/json-value.ts';

const SERVERS_OWN = new Set(['id', 'meta', 'text']);
const UNORDERED = new Set(['extension', 'modifierExtension', 'contained']);

function pruned(value: JsonValue, path: string, at: readonly string[] | undefined): JsonValue | undefined {
  if (at && path !== '' && !at.some((asked) => path.startsWith(`${asked}.`) || `${asked}.`.startsWith(path)))
    return undefined;
  if (Array.isArray(value)) return value.map((item) => pruned(item, path, at) ?? null);
  if (!isObject(value)) return value;
  const kept = Object.entries(value).filter(([key]) => key !== 'div' && !(isResource(value) && SERVERS_OWN.has(key)));
  return Object.fromEntries(
    kept.map(([key, child]) => [key, child === undefined ? child : pruned(child, `${path}${key}.`, at)]),
  );
}

/** What must come back of a resource that was sent: the elements at these paths, or else all but the server's own. */
export function minimumOf(sent: Resource, at: readonly string[] | undefined): Resource {
  return { ...(pruned(sent, '', at) as JsonObject), resourceType: sent.resourceType };
}

function leavesOf(value: JsonValue | undefined, path = ''): [path: string, text: string][] {
  if (typeof value === 'string') return value.includes('${') ? [] : [[path, value]];
  if (Array.isArray(value)) return leavesOf(value[0], `${path}[0]`);
  return isObject(value) ? Object.entries(value).flatMap(([key, child]) => leavesOf(child, `${path}.${key}`)) : [];
}

/** `minimumId` ignores order. For each list, a JSONPath that picks its first and last item, and what must come first. */
export function orderChecks(value: JsonValue | undefined, path = '$', key = ''): { path: string; value: string }[] {
  if (isObject(value))
    return Object.entries(value).flatMap(([name, child]) => orderChecks(child, `${path}.${name}`, name));
  if (!Array.isArray(value)) return [];
  // Only inside a sole item is the place of an inner list certain.
  if (value.length === 1) return orderChecks(value[0], `${path}[*]`);
  const last = new Map(leavesOf(value.at(-1)));
  const [leaf, first] = leavesOf(value[0]).find(([each, text]) => last.has(each) && last.get(each) !== text) ?? [];
  if (UNORDERED.has(key) || leaf === undefined || first === undefined) return [];
  const either = [first, last.get(leaf)].map((text) => `@${leaf} == ${JSON.stringify(text)}`).join(' || ');
  return [{ path: `${path}[?(${either})]${leaf}`, value: first }];
}
