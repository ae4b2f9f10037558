import { LIMITS } from '../base/limits.ts';
import type { SearchParameter } from '../guides/conformance-types.ts';
import { splitUnescaped } from './escapes.ts';
import type { ParameterCatalog } from './parameter-catalog.ts';
import type { Criterion, Include, QueryPair, SearchQuery, SortKey } from './query.ts';
import { SearchError } from './search-error.ts';

const INCLUDE_NAME = /^_(rev)?include(:iterate|:recurse)?$/;

/** Reads the criteria, includes and sort order of a search. Paging and presentation are for the caller to take out. */
export function parseQuery(type: string, pairs: readonly QueryPair[], catalog: ParameterCatalog): SearchQuery {
  const query: SearchQuery = { type, criteria: [], includes: [], sort: [], unknown: [] };
  for (const pair of pairs) {
    // An empty parameter is not an error: it is left out (search.html#errors).
    if (!/^,*$/.test(pair[1]) && !addPair(query, pair, catalog)) query.unknown.push(pair);
  }
  return query;
}

function addPair(query: SearchQuery, [name, value]: QueryPair, catalog: ParameterCatalog): boolean {
  if (name === '_sort')
    return addAll(
      query.sort,
      value.split(',').map((key) => parseSortKey(query.type, key, catalog)),
    );
  if (INCLUDE_NAME.test(name)) return addAll(query.includes, [parseInclude(name, value, catalog)]);
  if (name.split(/\.|_has:/).length > LIMITS.searchChainLinks) {
    throw new SearchError('not-supported', `A chain has over ${LIMITS.searchChainLinks} links.`, 'Shorten it.');
  }
  return addAll(query.criteria, [new CriterionParser(value, catalog).parse(query.type, name)]);
}

function addAll<Item>(list: Item[], items: (Item | undefined)[]): boolean {
  if (!items.every((item) => item !== undefined)) return false;
  list.push(...items);
  return true;
}

function parseSortKey(type: string, key: string, catalog: ParameterCatalog): SortKey | undefined {
  const parameter = catalog.of(type).get(key.replace(/^-/, ''));
  if (!parameter || parameter.type === 'composite' || parameter.type === 'special') return undefined;
  return { parameter, descending: key.startsWith('-') };
}

function parseInclude(name: string, value: string, catalog: ParameterCatalog): Include | undefined {
  const include = { reverse: name.startsWith('_rev'), iterate: name.includes(':') };
  if (value === '*') return include;
  const [sourceType = '', code = '', targetType, ...rest] = value.split(':');
  if (rest.length > 0 || ![sourceType, targetType ?? sourceType].every((type) => catalog.isResourceType(type))) {
    return undefined;
  }
  if (code === '*') return { ...include, sourceType, targetType };
  const isReference = catalog.of(sourceType).get(code)?.type === 'reference';
  return isReference ? { ...include, sourceType, code, targetType } : undefined;
}

class CriterionParser {
  readonly #value: string;
  readonly #catalog: ParameterCatalog;
  /** A link with no type may lead to every type, so a long chain would otherwise branch out of bounds. */
  readonly #parsed = new Map<string, Criterion | undefined>();

  constructor(value: string, catalog: ParameterCatalog) {
    this.#value = value;
    this.#catalog = catalog;
  }

  parse(type: string, name: string): Criterion | undefined {
    const key = `${type}?${name}`;
    if (!this.#parsed.has(key)) {
      this.#parsed.set(key, name.startsWith('_has:') ? this.#reverseChain(name) : this.#forward(type, name));
    }
    return this.#parsed.get(key);
  }

  #reverseChain(name: string): Criterion | undefined {
    const [, sourceType = '', code = '', ...rest] = name.split(':');
    if (!this.#catalog.isResourceType(sourceType)) return undefined;
    const parameter = this.#catalog.of(sourceType).get(code);
    if (parameter?.type !== 'reference') return undefined;
    const criterion = this.parse(sourceType, rest.join(':'));
    return criterion && { kind: 'has', sourceType, parameter, criterion };
  }

  #forward(type: string, name: string): Criterion | undefined {
    const [link = '', ...rest] = name.split('.');
    const [code = '', ...modifiers] = link.split(':');
    const modifier = modifiers.length > 0 ? modifiers.join(':') : undefined;
    const parameter = this.#catalog.of(type).get(code);
    if (!parameter) return undefined;
    if (rest.length > 0) return this.#chain(parameter, modifier, rest.join('.'));
    const values = splitUnescaped(this.#value, ',').filter((value) => value !== '');
    return { kind: 'value', parameter, modifier, values };
  }

  #chain(parameter: SearchParameter, onlyType: string | undefined, rest: string): Criterion | undefined {
    if (parameter.type !== 'reference') return undefined;
    const targets = new Map<string, Criterion>();
    for (const type of this.#catalog.targetsOf(parameter)) {
      const criterion = (onlyType ?? type) === type ? this.parse(type, rest) : undefined;
      if (criterion) targets.set(type, criterion);
    }
    return targets.size > 0 ? { kind: 'chain', parameter, targets } : undefined;
  }
}
