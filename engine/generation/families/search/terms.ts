import type { SearchParameter } from '../../../guides/conformance-types.ts';
import { escapeValue } from '../../../search/escapes.ts';
import type { DateValue, SearchValue } from '../../../search/search-value.ts';
import { EXAMPLE_BASE } from '../../instances/plain-values.ts';

// A term is the text of one search value. Until `asSuiteText`, the dollar of a placeholder is escaped like any other,
// so that a term can be matched against a seed's own text.

const HOUR = 3_600_000;
const LONG_AGO = '1901-01-01';

export function asSuiteText(term: string): string {
  return term.replaceAll(/\\\$\{([^{}]*)\}/g, (_, inner: string) => (inner === '\\$' ? '\\${$}' : `\${${inner}}`));
}

export function isUniqueToRun(term: string): boolean {
  return /\$\{(?!\\\$)/.test(term);
}

/** The most precise of a second, day, month or year that holds the whole value, whatever the server's time zone. */
function dateTerm({ low, high }: DateValue): string | undefined {
  if (!Number.isFinite(low) || !Number.isFinite(high)) return undefined;
  const textOf = (time: number): string => new Date(time).toISOString();
  if (high - low < 1000) return `${textOf(low).slice(0, 19)}Z`;
  const isWholeDays = low % (24 * HOUR) === 0 && (high + 1) % (24 * HOUR) === 0;
  const [from, to] = isWholeDays ? [textOf(low), textOf(high)] : [textOf(low - 11 * HOUR), textOf(high + 12 * HOUR)];
  return [10, 7, 4].map((length) => from.slice(0, length)).find((start) => to.startsWith(start));
}

/** What to search for to find the value. */
export function termFor(value: SearchValue): string | undefined {
  switch (value.kind) {
    case 'text':
      return escapeValue(value.text);
    case 'token':
      return value.code && (value.system ? [value.system, value.code] : [value.code]).map(escapeValue).join('|');
    case 'date':
      return dateTerm(value);
    case 'amount': {
      const unit = value.system && value.code ? [value.system, value.code].map(escapeValue) : [];
      return value.low === value.high ? [value.low, ...unit].join('|') : undefined;
    }
    case 'reference':
      return value.url?.startsWith('#') ? undefined : value.url && escapeValue(value.url);
    case 'position':
      return `${value.latitude}|${value.longitude}|5|km`;
    case 'composite': {
      const parts = value.components.map((values) => values.map(termFor).find(Boolean));
      return parts.every(Boolean) ? parts.join('$') : undefined;
    }
  }
}

/** A term like this one that finds nothing, for where a profile allows no second value. */
export function termForNothing({ type, code }: SearchParameter, term: string): string {
  const absent = escapeValue('absent${run}');
  if (code === '_lastUpdated') return `lt${LONG_AGO}`;
  switch (type) {
    case 'token':
      return term.replace(/[^|]*$/, () => absent);
    case 'composite':
      return term.replace(/(?<!\\)\$/, () => `${absent}$`);
    case 'date':
      return LONG_AGO;
    case 'number':
    case 'quantity':
      return term.replace(/^[^|]*/, '987654');
    case 'special':
      return code === 'near' ? '-89|0|5|km' : absent;
    case 'uri':
    case 'reference':
      return `${EXAMPLE_BASE}/${absent}`;
    case 'string':
      return absent;
  }
}

/** The server sets the time, so all that is known beforehand is that it is recent. */
export const RECENTLY = `gt${LONG_AGO}`;
