import jsonPatch from 'fast-json-patch';
import { cloneJson, isObject, type JsonObject, type JsonValue, type Resource } from '../fhir/json-value.ts';
import type { Patch } from './step-schema.ts';

/** A patched copy. Throws if a path leads nowhere. */
export function applyPatch(resource: Resource, patch: Patch | undefined): Resource {
  const copy = cloneJson(resource);
  for (const operation of patch ?? []) {
    const copied = operation.op === 'remove' ? operation : { ...operation, value: cloneJson(operation.value) };
    try {
      jsonPatch.applyOperation(copy, copied, true);
    } catch (error) {
      throw new Error(`The patch cannot ${operation.op} ${operation.path}: there is no such place.`, { cause: error });
    }
  }
  return copy;
}

function own(object: JsonObject, key: string): JsonValue | undefined {
  return Object.hasOwn(object, key) ? object[key] : undefined;
}

/** A short patch from one value to the other. The library's `compare` would round decimals. */
export function patchBetween(from: JsonValue | undefined, to: JsonValue | undefined, path = ''): Patch {
  if (to === undefined) return from === undefined ? [] : [{ op: 'remove', path }];
  if (from === undefined) return [{ op: 'add', path, value: to }];
  if (isObject(from) && isObject(to)) {
    const keys = new Set([...Object.keys(from), ...Object.keys(to)]);
    return [...keys].flatMap((key) =>
      patchBetween(own(from, key), own(to, key), `${path}/${jsonPatch.escapePathComponent(key)}`),
    );
  }
  if (Array.isArray(from) && Array.isArray(to)) return patchBetweenLists(from, to, path);
  return JSON.stringify(from) === JSON.stringify(to) ? [] : [{ op: 'replace', path, value: to }];
}

function patchBetweenLists(from: JsonValue[], to: JsonValue[], path: string): Patch {
  let [fromEnd, toEnd] = [from.length, to.length];
  while (fromEnd > 0 && toEnd > 0 && JSON.stringify(from[fromEnd - 1]) === JSON.stringify(to[toEnd - 1])) {
    fromEnd -= 1;
    toEnd -= 1;
  }
  return Array.from({ length: Math.max(fromEnd, toEnd) }, (_, index) =>
    index < toEnd
      ? patchBetween(index < fromEnd ? from[index] : undefined, to[index], `${path}/${index}`)
      : patchBetween(from[index], undefined, `${path}/${toEnd}`),
  ).flat();
}
