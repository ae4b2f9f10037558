import { findSlice, inherit, type ElementNode } from './element-tree.ts';
import { mergeElement } from './merge-element.ts';

/** Both lists apply. Where they disagree, what was already said of a child stands. */
export function overlayChildren(existing: ElementNode[], fresh: ElementNode[], source: string): ElementNode[] {
  const overlaid = fresh.map((node) => {
    const old = existing.find(({ name }) => name === node.name);
    return old ? overlay(old, node, source) : node;
  });
  return [...overlaid, ...existing.filter((old) => !fresh.some(({ name }) => name === old.name))];
}

function overlay(old: ElementNode, fresh: ElementNode, source: string): ElementNode {
  const element = mergeElement(fresh.element, old.element, source);
  const types = element.type?.filter(({ code }) => fresh.element.type?.some((type) => type.code === code));
  if (types?.length) element.type = types;
  if (fresh.element.binding && old.element.binding?.strength !== 'required') element.binding = fresh.element.binding;
  const added = fresh.slices.filter((slice) => !findSlice(old, slice.element.sliceName ?? ''));
  const children = overlayChildren(old.children, fresh.children, source);
  return inherit({ name: old.name, element, children, slices: [...old.slices, ...added] });
}
