import { isObject, type JsonValue, listOf } from '../../fhir/json-value.ts';
import type { TextValue, ValueTest } from '../search-value.ts';

const NAME_PARTS = ['text', 'family', 'given', 'prefix', 'suffix'];
const ADDRESS_PARTS = ['text', 'line', 'city', 'district', 'state', 'postalCode', 'country'];

/** String search takes no notice of case, accents or runs of white space (search.html#string). */
export function foldText(text: string): string {
  return text.normalize('NFD').replaceAll(/\p{M}/gu, '').replaceAll(/\s+/g, ' ').trim().toLowerCase();
}

export function textValues(type: string, value: JsonValue): TextValue[] {
  const parts = type === 'Address' ? ADDRESS_PARTS : NAME_PARTS;
  const texts = isObject(value) ? parts.flatMap((part) => listOf(value[part])) : [value];
  return texts
    .filter((text) => typeof text === 'string')
    .map((text) => (type === 'xhtml' ? text.replaceAll(/<[^<>]*>/g, ' ') : text))
    .map((text) => ({ kind: 'text', text, folded: foldText(text) }));
}

export function stringTest(text: string, modifier: string | undefined): ValueTest | undefined {
  const folded = foldText(text);
  switch (modifier) {
    case undefined:
      return (value) => value.kind === 'text' && value.folded.startsWith(folded);
    case 'contains':
    case 'text':
      return (value) => value.kind === 'text' && value.folded.includes(folded);
    case 'exact':
      return (value) => value.kind === 'text' && value.text.normalize() === text.normalize();
    default:
      return undefined;
  }
}

/** `_text` and `_content`: every word must be there. */
export function fullTextTest(text: string): ValueTest {
  const words = foldText(text).split(' ');
  return (value) => value.kind === 'text' && words.every((word) => value.folded.includes(word));
}

export function uriTest(uri: string, modifier: string | undefined): ValueTest | undefined {
  const isWithin = (inner: string, outer: string): boolean =>
    inner === outer || inner.startsWith(outer.endsWith('/') ? outer : `${outer}/`);
  switch (modifier) {
    case undefined:
      // A canonical URL with no version stands for every version (references.html#canonical).
      return (value) => value.kind === 'text' && (value.text === uri || value.text.startsWith(`${uri}|`));
    case 'below':
      return (value) => value.kind === 'text' && isWithin(value.text, uri);
    case 'above':
      return (value) => value.kind === 'text' && isWithin(uri, value.text);
    case 'contains':
      return stringTest(uri, modifier);
    default:
      return undefined;
  }
}
