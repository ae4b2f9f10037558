import { randomUUID } from 'node:crypto';
import { LIMITS } from '../../base/limits.ts';
import type { JsonObject } from '../../fhir/json-value.ts';
import type { QueryPair } from '../../search/query.ts';
import { type FhirRequest, parameterOf } from '../messages.ts';
import { refusal } from '../refusal.ts';

const DEFAULT_PAGE_SIZE = 50;
const KEPT_LISTS = 500;

export const PAGING_PARAMETERS = ['_count', '_offset', '_snapshot'];

export interface Page<Item> {
  items: Item[];
  total: number;
  link: JsonObject[];
}

export function countIn(text: string | undefined, name: string): number | undefined {
  if (text === undefined) return undefined;
  if (/^\d{1,15}$/.test(text)) return Number(text);
  throw refusal(400, 'value', `${name} takes a whole number, not "${text}".`);
}

/** Keeps recent result lists, so that a write between two pages neither repeats nor hides an entry. */
export class Pager {
  readonly #lists = new Map<string, { url: string; items: unknown[] }>();

  /** `used` is what the server acted on, which the self link must show (search.html#conformance). */
  pageOf<Item>(request: FhirRequest, path: string, used: QueryPair[], find: () => Item[]): Page<Item> {
    const countOf = (name: string): number | undefined => countIn(parameterOf(request, name), name);
    const asked = parameterOf(request, '_summary') === 'count' ? 0 : countOf('_count');
    const size = Math.min(asked ?? DEFAULT_PAGE_SIZE, LIMITS.sandboxPageSize);
    const offset = countOf('_offset') ?? 0;
    const criteria = used.filter(([name]) => !PAGING_PARAMETERS.includes(name));
    const urlWith = (...paging: QueryPair[]): string => {
      const query = new URLSearchParams([...criteria, ...paging].map((pair) => [...pair])).toString();
      return `${request.baseUrl}${path && `/${path}`}${query && `?${query}`}`;
    };

    const url = urlWith();
    const named = parameterOf(request, '_snapshot') ?? '';
    const kept = this.#lists.get(named);
    // A list that has been forgotten is searched for again.
    const all = kept?.url === url ? (kept.items as Item[]) : find();
    const isPaged = size > 0 && (offset > 0 || all.length > size);
    const self = asked === undefined ? url : urlWith(['_count', String(size)]);
    const page = { items: all.slice(offset, offset + size), total: all.length };
    if (!isPaged) return { ...page, link: [{ relation: 'self', url: self }] };

    const snapshot = kept?.url === url ? named : this.#keep(url, all);
    const linkTo = (relation: string, start: number): JsonObject => ({
      relation,
      url: urlWith(['_count', String(size)], ['_snapshot', snapshot], ['_offset', String(start)]),
    });
    const link = [
      offset > 0 ? linkTo('self', offset) : { relation: 'self', url: self },
      linkTo('first', 0),
      ...(offset > 0 ? [linkTo('previous', Math.max(0, offset - size))] : []),
      ...(offset + size < all.length ? [linkTo('next', offset + size)] : []),
      linkTo('last', Math.max(0, Math.ceil(all.length / size) - 1) * size),
    ];
    return { ...page, link };
  }

  #keep(url: string, items: unknown[]): string {
    const name = randomUUID();
    const [oldest] = this.#lists.keys();
    if (oldest !== undefined && this.#lists.size >= KEPT_LISTS) this.#lists.delete(oldest);
    this.#lists.set(name, { url, items });
    return name;
  }
}
