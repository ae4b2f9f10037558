import { isObject, type JsonObject, listOf, objectsOf, type Resource, stringOf } from '../../fhir/json-value.ts';
import type { Concept } from './answers.ts';
import { codesNamedBy, compileFilter, type Filter } from './filters.ts';

/** One `include` or `exclude`: the codes that meet all that it states. */
export interface Selection {
  source: JsonObject;
  system: string | undefined;
  version: string | undefined;
  /** Each listed code with its display. */
  listed: Map<string, string | undefined> | undefined;
  listedInLowerCase: Set<string>;
  filters: Filter[];
  namedByFilters: string[];
  valueSets: string[];
}

export interface ValueSet {
  name: string;
  resource: Resource;
  includes: Selection[];
  excludes: Selection[];
  leavesOutInactive: boolean;
  /** The expansion that the resource carries, by code. */
  expansion: Map<string, Concept[]>;
  isExpansionComplete: boolean;
}

export function readValueSet(resource: Resource): ValueSet {
  const compose = isObject(resource.compose) ? resource.compose : {};
  const expansion = isObject(resource.expansion) ? resource.expansion : undefined;
  const concepts = expansion ? expandedConcepts(expansion) : [];
  return {
    name: stringOf(resource.url) ?? `#${resource.id}`,
    resource,
    includes: objectsOf(compose.include).map(readSelection),
    excludes: objectsOf(compose.exclude).map(readSelection),
    leavesOutInactive: compose.inactive === false,
    expansion: Map.groupBy(concepts, ({ code }) => code),
    isExpansionComplete: expansion !== undefined && isWhole(expansion, concepts.length),
  };
}

function readSelection(source: JsonObject): Selection {
  const listed = new Map<string, string | undefined>();
  for (const { code, display } of objectsOf(source.concept)) {
    if (typeof code === 'string') listed.set(code, stringOf(display));
  }
  return {
    source,
    system: stringOf(source.system),
    version: source.version === '*' ? undefined : stringOf(source.version),
    listed: listed.size > 0 ? listed : undefined,
    listedInLowerCase: new Set(listed.keys().map((code) => code.toLowerCase())),
    filters: objectsOf(source.filter).map(compileFilter),
    namedByFilters: objectsOf(source.filter).flatMap(codesNamedBy),
    valueSets: listOf(source.valueSet).filter((canonical) => typeof canonical === 'string'),
  };
}

export function conceptOf(system: string, code: string, display: string | undefined): Concept {
  return display === undefined ? { system, code } : { system, code, display };
}

function expandedConcepts(holder: JsonObject): Concept[] {
  return objectsOf(holder.contains).flatMap((item) => {
    const { system, code, display } = item;
    const isCoded = typeof system === 'string' && typeof code === 'string';
    return [...(isCoded ? [conceptOf(system, code, stringOf(display))] : []), ...expandedConcepts(item)];
  });
}

function isWhole(expansion: JsonObject, count: number): boolean {
  const isMarkedPartial =
    objectsOf(expansion.extension).some(({ url }) => /valueset-(unclosed|toocostly)$/.test(stringOf(url) ?? '')) ||
    objectsOf(expansion.parameter).some(({ name }) => name === 'limitedExpansion' || name === 'filter');
  return count > 0 && !isMarkedPartial && !expansion.offset && !expansion.next && Number(expansion.total ?? 0) <= count;
}
