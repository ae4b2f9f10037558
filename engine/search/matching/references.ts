import { isObject, isResource, type JsonValue, stringOf } from '../../fhir/json-value.ts';
import { parseReference } from '../../fhir/parse-reference.ts';
import type { ReferenceValue, ValueTest } from '../search-value.ts';
import { identifierValue, tokenTest } from './tokens.ts';

export function referenceValues(type: string, value: JsonValue): ReferenceValue[] {
  if (typeof value === 'string') return [{ kind: 'reference', url: value }];
  // Bundle's `composition` and `message` lead straight to a resource.
  if (isResource(value)) return [{ kind: 'reference', url: `${value.resourceType}/${value.id}` }];
  const reference = type === 'CodeableReference' && isObject(value) ? value.reference : value;
  if (!isObject(reference)) return [];
  const identifier = isObject(reference.identifier) ? identifierValue(reference.identifier) : undefined;
  return [{ kind: 'reference', url: stringOf(reference.reference) ?? stringOf(reference.url), identifier }];
}

function relativeTo(baseUrl: string, url: string): string {
  return url.startsWith(`${baseUrl}/`) ? url.slice(baseUrl.length + 1) : url;
}

/** What a reference points at on the server at `baseUrl`; undefined if it points elsewhere. */
export function localTarget(url: string | undefined, baseUrl: string): { type: string; id: string } | undefined {
  const parsed = parseReference(url ?? '');
  return parsed.kind === 'literal' && (parsed.base ?? baseUrl) === baseUrl ? parsed : undefined;
}

/** `id`, `Type/id` or a URL, which for a canonical may end in `|version`. */
export function referenceTest(text: string, baseUrl: string, onlyType?: string): ValueTest {
  const wanted = relativeTo(baseUrl, text);
  return (value) => {
    if (value.kind !== 'reference' || value.url === undefined) return false;
    const url = relativeTo(baseUrl, value.url);
    if (!url.includes(wanted)) return false;
    const target = localTarget(url, baseUrl);
    if (!target) return url === wanted || url.startsWith(`${wanted}|`);
    return (
      (onlyType ?? target.type) === target.type && [url, target.id, `${target.type}/${target.id}`].includes(wanted)
    );
  };
}

export function referenceIdentifierTest(text: string): ValueTest {
  const test = tokenTest(text);
  return (value) => value.kind === 'reference' && value.identifier !== undefined && test(value.identifier);
}
