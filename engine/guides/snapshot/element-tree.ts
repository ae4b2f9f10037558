import type { ElementDefinition } from '../conformance-types.ts';
import { choiceName } from '../element-types.ts';
import { placeElements } from './element-steps.ts';

/** An element with what lies under it. Definitions are shared between trees, so they are replaced, never changed. */
export interface ElementNode {
  /** The last segment of the path. */
  name: string;
  element: ElementDefinition;
  children: ElementNode[];
  /** A re-slice such as `a/b` lies under the slice `a`. */
  slices: ElementNode[];
  /** The node as the base profile left it. */
  inherited?: ElementNode;
}

export function leaf(name: string, element: ElementDefinition): ElementNode {
  return { name, element, children: [], slices: [] };
}

export function inherit(node: ElementNode): ElementNode {
  return { ...node, children: node.children.map(inherit), slices: node.slices.map(inherit), inherited: node };
}

export function findSlice(node: ElementNode, sliceName: string): ElementNode | undefined {
  for (const slice of node.slices) {
    const found = slice.element.sliceName === sliceName ? slice : findSlice(slice, sliceName);
    if (found) return found;
  }
  return undefined;
}

/** The slice that `a/b` divides further, or the element itself for a plain slice. */
export function slicedBy(node: ElementNode, sliceName: string): ElementNode {
  const slash = sliceName.lastIndexOf('/');
  return (slash > 0 && findSlice(node, sliceName.slice(0, slash))) || node;
}

/** The type of a choice element that a name such as `valueQuantity` picks. */
export function typeNamed(choice: ElementNode, name: string): string | undefined {
  if (!choice.name.endsWith('[x]')) return undefined;
  const baseName = choice.name.slice(0, -'[x]'.length);
  return choice.element.type?.find(({ code }) => choiceName(baseName, code) === name)?.code;
}

/** Undefined for a list that is no snapshot, because it lacks the root or some element's parent. */
export function treeOf(snapshot: readonly ElementDefinition[]): ElementNode | undefined {
  const [first, ...rest] = placeElements(snapshot);
  if (!first || first.steps.length > 0) return undefined;
  const root = leaf(first.element.path, first.element);
  for (const { element, steps } of rest) {
    const last = steps.at(-1);
    let parent: ElementNode | undefined = root;
    for (const { name, sliceName } of steps.slice(0, -1)) {
      const child: ElementNode | undefined = parent && childNamed(parent, name);
      parent = child && (findSlice(child, sliceName ?? name) ?? child);
    }
    if (!parent || !last) return undefined;
    attach(parent, last.name, last.sliceName, element);
  }
  return root;
}

export function childNamed(parent: ElementNode, name: string): ElementNode | undefined {
  return (
    parent.children.find((child) => child.name === name) ?? parent.children.find((child) => typeNamed(child, name))
  );
}

function attach(parent: ElementNode, name: string, sliceName: string | undefined, element: ElementDefinition): void {
  const unsliced = childNamed(parent, name);
  if (unsliced) {
    const named = {
      ...element,
      sliceName: sliceName ?? (name === unsliced.name ? `${unsliced.slices.length + 1}` : name),
    };
    slicedBy(unsliced, named.sliceName).slices.push(leaf(unsliced.name, named));
    return;
  }
  // Older tools put a name on an element that is not sliced, and rename a choice after its one remaining type.
  const { sliceName: _label, ...unnamed } = element;
  const baseName = element.base?.path.split('.').at(-1);
  parent.children.push(leaf(baseName?.endsWith('[x]') ? baseName : name, unnamed as ElementDefinition));
}

/** Lists the tree in snapshot order, with ids and paths that follow from each element's place. */
export function flatten(root: ElementNode): ElementDefinition[] {
  const elements: ElementDefinition[] = [];
  const visit = (node: ElementNode, unslicedId: string, path: string): void => {
    const { sliceName } = node.element;
    const id = sliceName === undefined || node === root ? unslicedId : `${unslicedId}:${sliceName}`;
    elements.push({ ...node.element, id, path });
    for (const child of node.children) visit(child, `${id}.${child.name}`, `${path}.${child.name}`);
    for (const slice of node.slices) visit(slice, unslicedId, path);
  };
  visit(root, root.name, root.name);
  return elements;
}

/** The node with this element id. */
export function nodeAt(root: ElementNode, id: string): ElementNode | undefined {
  return id
    .split('.')
    .slice(1)
    .reduce<ElementNode | undefined>((parent, part) => {
      const [name = '', sliceName] = part.split(':');
      const child = parent && childNamed(parent, name);
      return child && sliceName !== undefined ? findSlice(child, sliceName) : child;
    }, root);
}
