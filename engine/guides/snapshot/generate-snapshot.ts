import type { ElementDefinition, StructureDefinition } from '../conformance-types.ts';
import { lineageOf } from '../core/core-model.ts';
import { typeCodeOf } from '../element-types.ts';
import { placeElements, type PlacedElement, type Step } from './element-steps.ts';
import { childNamed, findSlice, inherit, leaf, type ElementNode } from './element-tree.ts';
import { mergeConstraints, mergeElement, upperBound } from './merge-element.ts';
import { impliedSlicing, keepTypesOf, settleChoice, sliceOf, typeSliceOf } from './slices.ts';
import type { SnapshotContext } from './snapshot-context.ts';
import { profileElementId, soleProfile, unfold } from './unfold.ts';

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
      const node = this.#locate(change);
      if (node) this.#apply(node, change.element);
      else
        this.#context.reportGap(
          `${nameOf(change.element)} is not an element of its base, so its constraints go unchecked.`,
        );
    }
    for (const choice of this.#renamedValues) if (choice.slices.length > 0) keepTypesOf(choice, choice.slices);
    this.#sliced.forEach(settleChoice);
    return this.#root;
  }

  get #definesType(): boolean {
    return this.#profile.derivation === 'specialization';
  }

  #locate({ element, steps }: PlacedElement): ElementNode | undefined {
    let node = this.#root;
    for (const [depth, step] of steps.entries()) {
      unfold(node, this.#root, this.#context);
      const child = childNamed(node, step.name) ?? childNamed(node, `${step.name}[x]`);
      if (child) node = this.#enter(child, step, steps.slice(0, depth + 1));
      else if (this.#definesType && depth === steps.length - 1) node = addElement(node, step.name, element);
      else return undefined;
    }
    return node;
  }

  #enter(child: ElementNode, { name, sliceName }: Step, way: Step[]): ElementNode {
    const isRenamed = name !== child.name && `${name}[x]` !== child.name;
    if (!isRenamed && sliceName === undefined) return child;
    this.#sliced.add(child);
    if (isRenamed) {
      if (child.element.base?.path === 'Extension.value[x]' && !child.element.slicing) this.#renamedValues.add(child);
      return (sliceName !== undefined && findSlice(child, sliceName)) || typeSliceOf(child, name);
    }
    if (sliceName === undefined) return child;
    if (!child.element.slicing && !impliedSlicing(child) && this.#isBaseComplete && this.#isOnlyNameAt(way))
      return child;
    return sliceOf(child, sliceName);
  }

  /** One name on an element that is not sliced is a label, and the constraints are the element's own. */
  #isOnlyNameAt(way: Step[]): boolean {
    const depth = way.length - 1;
    const isHere = ({ steps }: PlacedElement): boolean =>
      way.every(
        (step, at) => steps[at]?.name === step.name && (at === depth || steps[at].sliceName === step.sliceName),
      );
    return this.#changes.filter(isHere).every(({ steps }) => steps[depth]?.sliceName === way[depth]?.sliceName);
  }

  #apply(node: ElementNode, change: ElementDefinition): void {
    this.#reportWidening(node.element, change);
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

  #reportWidening(base: ElementDefinition, change: ElementDefinition): void {
    const report = (what: string): void => this.#context.reportFault(`${nameOf(change)} ${what}.`);
    const isSlice = base.sliceName !== undefined;
    if ((change.min ?? Infinity) < (base.min ?? 0))
      report(`lowers the minimum from ${base.min} to ${change.min}; the base's applies`);
    if (!isSlice && change.max !== undefined && upperBound(change.max) > upperBound(base.max)) {
      report(`raises the maximum from ${base.max} to ${change.max}; the base's applies`);
    }
    const allowed = base.type?.flatMap((type) => [type.code, typeCodeOf(base, type)]);
    for (const { code } of change.type ?? []) {
      const isAllowed = lineageOf(code, this.#context.model).some((type) => allowed?.includes(type) ?? true);
      if (!isAllowed && base.base?.path !== 'Resource.id')
        report(`has the type ${code}, which its base does not allow`);
    }
  }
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

/** Both lists apply. Where they disagree, what was already said of a child stands. */
function overlayChildren(existing: ElementNode[], fresh: ElementNode[], source: string): ElementNode[] {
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
