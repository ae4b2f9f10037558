import { isObject, type JsonObject, type JsonValue, listOf, type Resource } from '../../fhir/json-value.ts';
import { resourcesIn } from '../answer.ts';

const TIME = /^\d{4}-\d\d-\d\dT.*(Z|[+-]\d\d:\d\d)$/;

function zoneOf(time: string): string {
  return time.endsWith('Z') ? '+00:00' : time.slice(-6);
}

function isSamePrimitive(wanted: JsonValue, found: JsonValue | undefined): boolean {
  if (typeof wanted === 'string' && typeof found === 'string' && TIME.test(wanted) && TIME.test(found)) {
    return Date.parse(wanted) === Date.parse(found) && zoneOf(wanted) === zoneOf(found);
  }
  return JSON.stringify(wanted) === JSON.stringify(found);
}

/** A server assigns the id and the version, and may write its own narrative. */
function withoutServersOwn({ id: _id, text: _text, meta, ...rest }: JsonObject): JsonObject {
  const { versionId: _version, lastUpdated: _updated, source: _source, ...kept } = isObject(meta) ? meta : {};
  return Object.keys(kept).length > 0 ? { ...rest, meta: kept } : rest;
}

/** Each wanted item needs an item of its own, in any order, so an earlier choice may have to give way. */
function missingItems(wanted: JsonValue[], found: JsonValue[], path: string): string[] {
  const gaps = wanted.map((item, index) => found.map((candidate) => missingFrom(item, candidate, `${path}[${index}]`)));
  const owners = new Map<number, number>();
  const place = (index: number, tried: Set<number>): boolean =>
    (gaps[index] ?? []).some((gap, slot) => {
      if (gap.length > 0 || tried.has(slot)) return false;
      tried.add(slot);
      const owner = owners.get(slot);
      if (owner !== undefined && !place(owner, tried)) return false;
      owners.set(slot, index);
      return true;
    });
  return wanted.flatMap((item, index) => {
    if (item === null || place(index, new Set())) return [];
    const [nearest] = (gaps[index] ?? []).filter((_, slot) => !owners.has(slot)).sort((a, b) => a.length - b.length);
    return nearest ?? [`${path}[${index}]`];
  });
}

function missingFrom(wanted: JsonValue, found: JsonValue | undefined, path: string): string[] {
  if (Array.isArray(wanted)) return missingItems(wanted, listOf(found), path);
  if (!isObject(wanted)) return isSamePrimitive(wanted, found) ? [] : [path];
  if (!isObject(found)) return [path];
  return Object.entries(wanted).flatMap(([name, value]) =>
    value === undefined
      ? []
      : missingFrom(value, Object.hasOwn(found, name) ? found[name] : undefined, `${path}.${name}`),
  );
}

/** The paths of the minimum's elements that the resource lacks. In a Bundle of results, one entry must have them all. */
export function missingContent(minimum: Resource, resource: Resource): string[] {
  const type = minimum.resourceType;
  const candidates = resource.resourceType === 'Bundle' && type !== 'Bundle' ? resourcesIn(resource) : [resource];
  const gaps = candidates
    .filter(({ resourceType }) => resourceType === type)
    .map((candidate) => missingFrom(withoutServersOwn(minimum), candidate, type));
  return gaps.sort((a, b) => a.length - b.length)[0] ?? [type];
}
