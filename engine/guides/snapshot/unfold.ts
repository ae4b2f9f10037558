import { objectsOf, stringOf } from '../../fhir/json-value.ts';
import { CORE_STRUCTURE_BASE } from '../canonical.ts';
import type { ElementDefinition, ElementType } from '../conformance-types.ts';
import { typeCodeOf } from '../element-types.ts';
import { inherit, nodeAt, type ElementNode } from './element-tree.ts';
import type { SnapshotContext } from './snapshot-context.ts';

/** Gives an element the children of its type, its type's profile or its content reference, so they can be constrained. */
export function unfold(node: ElementNode, root: ElementNode, context: SnapshotContext): void {
  if (node.children.length > 0) return;
  const { contentReference, ...element } = node.element;
  if (contentReference === undefined) {
    node.children = contentOf(node.element, context)?.children.map(inherit) ?? [];
    return;
  }
  // A content reference means the element as first defined, not as a profile has constrained it.
  const [url, id = ''] = contentReference.split('#');
  const target = nodeAt(context.tree(url || (id.split('.')[0] ?? '')) ?? root, id);
  if (!target) return;
  node.children = target.children.map(inherit);
  node.element = { ...element, type: element.type ?? target.element.type } as ElementDefinition;
}

function contentOf(element: ElementDefinition, context: SnapshotContext): ElementNode | undefined {
  const types = element.type ?? [];
  const [type] = types;
  if (!type) return undefined;
  // Several types have only an id and extensions in common.
  if (types.some(({ code }) => code !== type.code)) return context.tree('Element');
  return (types.length === 1 ? profileOf(type, context) : undefined) ?? context.tree(typeCodeOf(element, type));
}

export function soleProfile(type: ElementType | undefined): string | undefined {
  return type?.profile?.length === 1 ? type.profile[0] : undefined;
}

/** The id of the element within the type's profile that applies, where it is not the root. */
export function profileElementId(type: ElementType): string | undefined {
  const pointer = objectsOf(objectsOf(type._profile)[0]?.extension).find(
    ({ url }) => url === `${CORE_STRUCTURE_BASE}elementdefinition-profile-element`,
  );
  return stringOf(pointer?.valueString);
}

function profileOf(type: ElementType, context: SnapshotContext): ElementNode | undefined {
  const canonical = soleProfile(type);
  const tree = canonical === undefined ? undefined : context.tree(canonical);
  const id = profileElementId(type);
  return tree && id !== undefined ? nodeAt(tree, id) : tree;
}
