import type { Resource } from '../fhir/json-value.ts';
import { parseReference } from '../fhir/parse-reference.ts';
import { splitCanonical } from '../guides/canonical.ts';
import type { SearchParameter } from '../guides/conformance-types.ts';
import { splitUnescaped, unescapeValue } from './escapes.ts';
import type { ValueCriterion } from './query.ts';
import type { SearchValue } from './search-value.ts';

type ValuesOf = (resource: Resource, parameter: SearchParameter) => SearchValue[];

interface Table {
  /** How much of the list of writes it covers. */
  length: number;
  idsByKey: Map<string, Set<string>>;
}

/** What every spelling of a reference has in common. */
function referenceKey(text: string): string {
  const { url } = splitCanonical(text);
  const parsed = parseReference(url);
  return parsed.kind === 'literal' ? parsed.id : url;
}

function keyOf(value: SearchValue): string | undefined {
  if (value.kind === 'token') return value.code;
  return value.kind === 'reference' && value.url !== undefined ? referenceKey(value.url) : undefined;
}

function keysWanted({ parameter, modifier, values }: ValueCriterion): string[] | undefined {
  if (modifier !== undefined) return undefined;
  if (parameter.type === 'reference') return values.map((text) => referenceKey(unescapeValue(text)));
  if (parameter.type !== 'token') return undefined;
  const codes = values.map((text) => unescapeValue(splitUnescaped(text, '|').at(-1) ?? ''));
  return codes.includes('') ? undefined : codes;
}

/** Narrows a search by a code or a reference to a few candidates, so that a run of conditional writes is not quadratic. */
export class KeyLookup {
  readonly #valuesOf: ValuesOf;
  readonly #tables = new WeakMap<readonly Resource[], Map<SearchParameter, Table>>();

  constructor(valuesOf: ValuesOf) {
    this.#valuesOf = valuesOf;
  }

  /**
   * The ids of all that matches the criterion, and perhaps of more; undefined if it has no key. `written` only ever
   * grows, so each version in it is read once.
   */
  idsFor(written: readonly Resource[], criterion: ValueCriterion): string[] | undefined {
    const keys = keysWanted(criterion);
    if (!keys) return undefined;
    const { idsByKey } = this.#tableFor(written, criterion.parameter);
    return keys.flatMap((key) => [...(idsByKey.get(key) ?? [])]);
  }

  #tableFor(written: readonly Resource[], parameter: SearchParameter): Table {
    const tables = this.#tables.get(written) ?? new Map<SearchParameter, Table>();
    const table = tables.get(parameter) ?? { length: 0, idsByKey: new Map<string, Set<string>>() };
    this.#tables.set(written, tables.set(parameter, table));
    for (const resource of written.slice(table.length)) {
      for (const key of this.#valuesOf(resource, parameter).flatMap((value) => keyOf(value) ?? [])) {
        table.idsByKey.set(key, (table.idsByKey.get(key) ?? new Set<string>()).add(resource.id ?? ''));
      }
    }
    table.length = written.length;
    return table;
  }
}
