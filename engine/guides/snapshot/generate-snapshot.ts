import { LIMITS } from '../../base/limits.ts';
import type { ElementDefinition, StructureDefinition } from '../conformance-types.ts';
import { lineageOf } from '../core/core-model.ts';
import { placeElements, type PlacedElement, type Step } from './element-steps.ts';
import { childNamed, findSlice, inherit, leaf, typeNamed, type ElementNode } from './element-tree.ts';
import { mergeConstraints, mergeElement, upperBound } from './merge-element.ts';
import { isExtensionList, keepTypes, keepTypesOf, settleChoice, sliceOf, typeSliceOf } from './slices.ts';
import { overlayChildren } from './overlay.ts';
import type { SnapshotContext } from './snapshot-context.ts';
import { profileElementId, soleProfile, unfold } from './unfold.ts';
import { wideningsOf } from './widenings.ts';

export interface SnapshotBase {
  tree: ElementNode;
  /** False when the core type stands in for a base profile that is absent. */
  isComplete: boolean;
}

/** Applies a profile's differential to its base. */
export function generateSnapshot(
  profile: StructureDefinition,
  base: SnapshotBase,
  context: SnapshotContext,
): ElementNode {
  return new SnapshotBuilder(profile, base, context).build();
}

class SnapshotBuilder {
  readonly #profile: StructureDefinition;
  readonly #context: SnapshotContext;
  readonly #isBaseComplete: boolean;
  readonly #root: ElementNode;
  readonly #changes: PlacedElement[];
  #stepsByParent: Map<string, { step: Step }[]> | undefined;
  readonly #counted = new Set<ElementNode>();
  readonly #sliced = new Set<ElementNode>();
  /** Extension values that are constrained as `valueString`, which by convention allows no other type. */
  readonly #renamedValues = new Set<ElementNode>();

  constructor(profile: StructureDefinition, base: SnapshotBase, context: SnapshotContext) {
    this.#profile = profile;
    this.#context = context;
    this.#isBaseComplete = base.isComplete;
    this.#root = inherit(base.tree);
    this.#changes = placeElements(profile.differential?.element ?? []);
  }

  build(): ElementNode {
    if (this.#definesType) this.#root.name = this.#changes[0]?.element.path.split('.')[0] ?? this.#profile.type;
    for (const change of this.#changes) {
      if (this.#counted.size > LIMITS.snapshotElements) {
        this.#context.reportGap(
          `The snapshot passes the limit of ${LIMITS.snapshotElements} elements, so the constraints from ${nameOf(change.element)} on go unchecked.`,
        );
        break;
      }
      const node = this.#locate(change);
      if (node) this.#apply(node, change.element);
      else
        this.#context.reportGap(
          `${nameOf(change.element)} is not an element of the base or of any available type profile, so its constraints go unchecked.`,
        );
    }
    for (const choice of this.#renamedValues) if (choice.slices.length > 0) keepTypesOf(choice, choice.slices);
    this.#sliced.forEach(settleChoice);
    return this.#root;
  }

  get #definesType(): boolean {
    return this.#profile.derivation === 'specialization';
  }

  /** Profiles that use each other as types can double in size with each level. */
  readonly #count = (node: ElementNode): void => {
    if (this.#counted.has(node)) return;
    this.#counted.add(node);
    for (const inner of [...node.children, ...node.slices]) this.#count(inner);
  };

  #locate({ element, steps }: PlacedElement): ElementNode | undefined {
    let node = this.#root;
    for (const [depth, step] of steps.entries()) {
      unfold(node, this.#root, this.#context);
      node.children.forEach(this.#count);
      const child = childNamed(node, step.name) ?? childNamed(node, `${step.name}[x]`);
      if (child) node = this.#enter(child, step, steps.slice(0, depth + 1));
      else if (this.#definesType && depth === steps.length - 1) node = addElement(node, step.name, element);
      else return undefined;
      this.#count(node);
    }
    return node;
  }

  #enter(child: ElementNode, { name, sliceName }: Step, way: Step[]): ElementNode {
    if (typeNamed(child, name)) return (sliceName && findSlice(child, sliceName)) || this.#enterType(child, name, way);
    if (sliceName === undefined || this.#isLabel(child, sliceName, way)) return child;
    this.#sliced.add(child);
    return sliceOf(child, sliceName);
  }

  /**
   * A name such as `valueQuantity` constrains one type and leaves the others be. Inside a slice or an extension,
   * HL7's tools take it to rule the others out, and guides are written to that.
   */
  #enterType(choice: ElementNode, name: string, way: Step[]): ElementNode {
    const isInSlice = way.slice(0, -1).some(({ sliceName }) => sliceName !== undefined);
    const isOnlyType = this.#stepsBeside(way).every((step) => step.name === name || !typeNamed(choice, step.name));
    if (!choice.element.slicing && isInSlice && isOnlyType) {
      const before = choice.element;
      keepTypes(choice, [typeNamed(choice, name)]);
      if (choice.children.length > 0) this.#refreshChildren(choice, before);
    }
    if (!choice.element.slicing && choice.element.base?.path === 'Extension.value[x]') this.#renamedValues.add(choice);
    this.#sliced.add(choice);
    return typeSliceOf(choice, name);
  }

  /** One name on an element that is not sliced is a label, and the constraints are the element's own. */
  #isLabel(node: ElementNode, sliceName: string, way: Step[]): boolean {
    if (node.element.slicing || isExtensionList(node) || typeNamed(node, sliceName) || !this.#isBaseComplete)
      return false;
    return this.#stepsBeside(way).every((step) => step.name !== way.at(-1)?.name || step.sliceName === sliceName);
  }

  /** Every step that the differential takes from the parent of the way's end. */
  #stepsBeside(way: Step[]): Step[] {
    this.#stepsByParent ??= Map.groupBy(
      this.#changes.flatMap(({ steps }) =>
        steps.map((step, depth) => ({ step, parent: keyOf(steps.slice(0, depth)) })),
      ),
      ({ parent }) => parent,
    );
    return (this.#stepsByParent.get(keyOf(way.slice(0, -1))) ?? []).map(({ step }) => step);
  }

  #apply(node: ElementNode, change: ElementDefinition): void {
    for (const fault of wideningsOf(node.element, change, this.#context.model))
      this.#context.reportFault(`${nameOf(change)} ${fault}.`);
    const before = node.element;
    node.element = mergeElement(this.#withTypeProfile(before, change), change, this.#profile.url);
    if (change.type && node.children.length > 0) this.#refreshChildren(node, before);
  }

  /** The root of a type's profile speaks of the element that uses it. */
  #withTypeProfile(element: ElementDefinition, change: ElementDefinition): ElementDefinition {
    const [type, ...others] = change.type ?? [];
    const canonical = soleProfile(type);
    if (!type || canonical === undefined || others.length > 0 || profileElementId(type) !== undefined) return element;
    const root = this.#context.root(canonical);
    // A resource's invariants have it as their %resource, so they stay with its own profile.
    if (!root || lineageOf(type.code, this.#context.model).includes('Resource')) return element;
    const merged = { ...element, constraint: mergeConstraints(element.constraint, root.constraint) };
    if (type.code !== 'Extension') return merged;
    const takesMax = change.max === undefined && upperBound(root.max) < upperBound(element.max);
    return {
      ...merged,
      short: root.short,
      max: takesMax ? root.max : element.max,
      isModifier: element.isModifier || root.isModifier,
    };
  }

  /** Children that were unfolded from a wider type, or before it had a profile, gain what the narrower one has. */
  #refreshChildren(node: ElementNode, before: ElementDefinition): void {
    const [now, was] = [node.element.type ?? [], before.type ?? []];
    if (
      now.length !== 1 ||
      (was.length === 1 && now[0]?.code === was[0]?.code && soleProfile(now[0]) === soleProfile(was[0]))
    )
      return;
    const fresh = leaf(node.name, node.element);
    unfold(fresh, this.#root, this.#context);
    node.children = overlayChildren(node.children, fresh.children, this.#profile.url);
  }
}

function keyOf(steps: Step[]): string {
  return steps.map(({ name, sliceName = '' }) => `${name}:${sliceName}`).join('.');
}

function nameOf(element: ElementDefinition): string {
  return element.id || element.path;
}

function addElement(
  parent: ElementNode,
  name: string,
  { id, path, min = 0, max = '*' }: ElementDefinition,
): ElementNode {
  const node = leaf(name, { id, path, min, max, base: { path, min, max } });
  parent.children.push(node);
  return node;
}
