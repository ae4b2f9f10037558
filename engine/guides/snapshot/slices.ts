import type { ElementDefinition, Slicing } from '../conformance-types.ts';
import { findSlice, inherit, slicedBy, typeNamed, type ElementNode } from './element-tree.ts';

const BY_URL: Slicing = { discriminator: [{ type: 'value', path: 'url' }], ordered: false, rules: 'open' };
const BY_TYPE: Slicing = { discriminator: [{ type: 'type', path: '$this' }], ordered: false, rules: 'open' };

export function isExtensionList({ name }: ElementNode): boolean {
  return name === 'extension' || name === 'modifierExtension';
}

/** The slicing that extensions and choices have without any profile stating it. */
function impliedSlicing(node: ElementNode): Slicing | undefined {
  if (isExtensionList(node)) return BY_URL;
  return node.name.endsWith('[x]') ? BY_TYPE : undefined;
}

/** Finds a slice, or starts it as an optional copy of what it divides. */
export function sliceOf(node: ElementNode, sliceName: string): ElementNode {
  const existing = findSlice(node, sliceName);
  if (existing) return existing;

  const parent = slicedBy(node, sliceName);
  if (!node.element.slicing) node.element = { ...node.element, slicing: impliedSlicing(node) ?? { rules: 'open' } };
  // What this profile says of the unsliced element applies to every item anyway, and is not repeated in each slice.
  const template = parent === node ? (node.inherited ?? node) : parent;
  const { slicing: _slicing, ...element } = template.element;
  const typeCode = typeNamed(node, sliceName);
  const type =
    typeCode === undefined ? parent.element.type : parent.element.type?.filter(({ code }) => code === typeCode);
  const keepsChildren = template.element.type?.length === type?.length;
  const slice = inherit({
    name: node.name,
    element: { ...element, ...(type && { type }), sliceName, min: 0 } as ElementDefinition,
    children: keepsChildren ? template.children : [],
    slices: [],
  });
  parent.slices.push(slice);
  return slice;
}

/** The part of a choice element that a name such as `valueQuantity` stands for. */
export function typeSliceOf(choice: ElementNode, name: string): ElementNode {
  const code = typeNamed(choice, name);
  const existing =
    findSlice(choice, name) ??
    choice.slices.find(({ element }) => element.type?.length === 1 && element.type[0]?.code === code);
  if (existing) return existing;
  return choice.element.type?.length === 1 ? choice : sliceOf(choice, name);
}

/** A choice holds one value, so a required type slice makes the element required and rules out its other types. */
export function settleChoice(choice: ElementNode): void {
  const required = choice.slices.find(({ element }) => (element.min ?? 0) > 0);
  if (!required || !choice.name.endsWith('[x]')) return;
  choice.element = { ...choice.element, min: 1 };
  keepTypesOf(choice, [required]);
}

export function keepTypesOf(choice: ElementNode, slices: readonly ElementNode[]): void {
  keepTypes(
    choice,
    slices.flatMap(({ element }) => element.type ?? []).map(({ code }) => code),
  );
}

export function keepTypes(choice: ElementNode, codes: readonly (string | undefined)[]): void {
  choice.element = { ...choice.element, type: choice.element.type?.filter(({ code }) => codes.includes(code)) };
}
