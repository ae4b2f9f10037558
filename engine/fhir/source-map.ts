import type { JsonPath } from './parsed-resource.ts';

/** Where a value starts in the text, with the same for each value inside it. */
export interface SourceMap {
  offset: number;
  children?: Map<string | number, SourceMap>;
}

export function addSource(parent: SourceMap, key: string | number, offset: number): SourceMap {
  const child = { offset };
  (parent.children ??= new Map()).set(key, child);
  return child;
}

/** The offset of the value, or of its nearest ancestor that exists. A primitive and its `_` sibling stand in for each other. */
export function offsetOf(root: SourceMap, path: JsonPath): number {
  let current = root;
  for (const key of path) {
    const twin = typeof key === 'string' && key.startsWith('_') ? key.slice(1) : `_${key}`;
    const next = current.children?.get(key) ?? current.children?.get(twin);
    if (!next) break;
    current = next;
  }
  return current.offset;
}
