import { listOf } from '../../fhir/json-value.ts';
import type { JsonValue } from '../../fhir/json-value.ts';
import type { Binding, Constraint, Discriminator, StructureDefinition } from '../../guides/conformance-types.ts';
import type { ProfileCompiler } from '../../validation/profile/profile-compiler.ts';
import type { ProfileNode } from '../../validation/profile/profile-node.ts';

// Several definitions can speak of one element: a slice, the element it divides, a type's profile and the core type.
// The validator checks them one by one. To make a value they are needed all at once, most specific first.

export type Bound = Binding & { valueSet: string };

/** A value set that the definition contains is named after it, as `<definition's URL>#<id>`. */
export function bindingOf({ element: { binding }, structure }: ProfileNode): Bound | undefined {
  if (!binding?.valueSet) return undefined;
  return {
    ...binding,
    valueSet: binding.valueSet.startsWith('#') ? structure.url + binding.valueSet : binding.valueSet,
  };
}

function unique<Item>(items: (Item | undefined)[]): Item[] {
  return [...new Set(items)].filter((item) => item !== undefined);
}

function typesOf(node: ProfileNode): string[] {
  return (node.referenced() ?? node).types.map(({ code }) => code);
}

/** A place that holds values: an element, or one of its slices. */
export class Slot {
  readonly name: string;
  /** Undefined unless this is a slice. */
  readonly sliceName: string | undefined;
  readonly sliced: Slot | undefined;
  readonly nodes: readonly ProfileNode[];
  readonly isChoice: boolean;
  /** Whether its JSON form is an array. */
  readonly repeats: boolean;
  readonly min: number;
  readonly max: number;
  readonly types: readonly string[];
  readonly #own: readonly ProfileNode[];
  readonly #compiler: ProfileCompiler;
  readonly #shapes = new Map<string, Shape>();
  #slices: Slot[] | undefined;

  constructor(compiler: ProfileCompiler, own: ProfileNode[], sliced?: Slot) {
    this.#compiler = compiler;
    this.#own = own;
    this.nodes = [...own, ...(sliced?.nodes ?? [])];
    this.sliced = sliced;
    this.name = sliced?.name ?? own[0]?.name ?? '';
    this.sliceName = sliced && own[0] && sliceNameOf(own[0]);
    this.isChoice = this.nodes.some((node) => node.isChoice);
    this.repeats = this.nodes.some((node) => node.max > 1 || node.element.base?.max === '*');
    this.min = Math.max(0, ...own.map((node) => node.min));
    this.max = Math.min(...this.nodes.map((node) => node.max));
    const stated = this.nodes.map(typesOf).filter((types) => types.length > 0);
    const [first = []] = stated;
    this.types = this.isChoice ? first.filter((type) => stated.every((types) => types.includes(type))) : first;
  }

  get slices(): Slot[] {
    if (!this.#slices) {
      const nodes = this.#own.flatMap((node) => node.slices);
      this.#slices = [...Map.groupBy(nodes, sliceNameOf).values()].map((own) => new Slot(this.#compiler, own, this));
    }
    return this.#slices;
  }

  /** This slot, then each slice and re-slice. */
  get family(): Slot[] {
    return [this, ...this.slices.flatMap((slice) => slice.family)];
  }

  /** The unsliced element. */
  get element(): Slot {
    return this.sliced?.element ?? this;
  }

  get isClosed(): boolean {
    return this.slices.length > 0 && this.#own.some((node) => node.element.slicing?.rules === 'closed');
  }

  /** Whether this slice states a value, its own or a child's, that an outer slicing could be looking for. */
  get marksItself(): boolean {
    const states = (node: ProfileNode): boolean =>
      node.fixed !== undefined || node.pattern !== undefined || node.ownChildren.some(states);
    return this.#own.some(states);
  }

  get isMustSupport(): boolean {
    return this.#own.some((node) => node.element.mustSupport === true);
  }

  /** Whether a profile's differential speaks of this element or of something inside it. */
  get isConstrained(): boolean {
    return this.#own.some(
      ({ structure, element }) =>
        structure.derivation === 'constraint' &&
        structure.differential?.element.some(({ id }) => id === element.id || id?.startsWith(`${element.id}.`)),
    );
  }

  /** What tells this slice from the others. */
  get discriminators(): Discriminator[] {
    return this.sliced?.nodes.flatMap((node) => node.element.slicing?.discriminator ?? []) ?? [];
  }

  /** The types that the base resource allows. */
  get coreTypes(): string[] {
    const core = this.nodes.at(-1);
    return core ? typesOf(core) : [];
  }

  get holdsResource(): boolean {
    return this.coreTypes.includes('Resource');
  }

  isWithin(other: Slot): boolean {
    return this === other || (this.sliced?.isWithin(other) ?? false);
  }

  /** The profiles, known or not, of which a value of this type must meet one. */
  profilesOf(type: string): string[] {
    const lists = this.nodes.map((node) => node.types.find(({ code }) => code === type)?.profiles ?? []);
    return lists.find((profiles) => profiles.length > 0) ?? [];
  }

  /** `profile` is for a resource, or for a type that has a choice of profiles. `implied` applies unclaimed. */
  shape(type: string, profile?: StructureDefinition, implied?: StructureDefinition): Shape {
    const key = `${type} ${profile?.url} ${implied?.url}`;
    let shape = this.#shapes.get(key);
    if (!shape) {
      const applying = this.nodes.filter((node) => !this.isChoice || typesOf(node).includes(type));
      const nodes = unique([
        ...applying.flatMap((node) => [node, this.holdsResource ? undefined : node.typeProfile(type)]),
        ...[profile, implied].map((each) => each && this.#compiler.compile(each)),
        ...applying.map((node) => node.referenced()),
        this.#compiler.coreType(type),
      ]);
      shape = new Shape(this.#compiler, type, nodes, profile);
      this.#shapes.set(key, shape);
    }
    return shape;
  }
}

export function sliceNameOf(node: ProfileNode): string {
  return node.id.slice(node.id.indexOf(':', node.id.lastIndexOf('.')) + 1);
}

/** All that is said of a value of one type in one slot. */
export class Shape {
  readonly type: string;
  readonly nodes: readonly ProfileNode[];
  readonly profile: StructureDefinition | undefined;
  readonly isPrimitive: boolean;
  readonly isResource: boolean;
  readonly fixed: JsonValue | undefined;
  readonly patterns: JsonValue[];
  readonly #compiler: ProfileCompiler;
  #children: Slot[] | undefined;

  constructor(compiler: ProfileCompiler, type: string, nodes: ProfileNode[], profile?: StructureDefinition) {
    const { model } = compiler.definitions;
    this.#compiler = compiler;
    this.type = type;
    this.nodes = nodes;
    this.profile = profile;
    this.isPrimitive = model.isPrimitive(type);
    this.isResource = model.resourceTypes.has(type);
    const stated = (kind: 'fixed' | 'pattern'): JsonValue[] =>
      nodes.flatMap((node) => {
        const typed = node[kind];
        return typed && (!node.isChoice || typed.type.toLowerCase() === type.toLowerCase()) ? [typed.value] : [];
      });
    this.fixed = stated('fixed')[0];
    this.patterns = stated('pattern');
  }

  get children(): Slot[] {
    if (!this.#children) {
      const nodes = this.nodes.flatMap((node) => node.ownChildren);
      const groups = Map.groupBy(nodes, (node) => node.name);
      if (this.isPrimitive) groups.delete('value');
      this.#children = [...groups.values()].map((own) => new Slot(this.#compiler, own));
    }
    return this.#children;
  }

  child(name: string): Slot | undefined {
    return this.children.find((slot) => slot.name === name);
  }

  invariant(key: string): Constraint | undefined {
    return this.nodes.flatMap((node) => node.invariants).find((invariant) => invariant.key === key);
  }

  /** The slot and type behind a JSON property such as `valueQuantity`, whether or not the profile allows it. */
  property(name: string): { slot: Slot; type: string | undefined } | undefined {
    for (const slot of this.children) {
      if (slot.name === name) return { slot, type: slot.isChoice ? undefined : slot.types[0] };
      if (!slot.isChoice || !name.startsWith(slot.name)) continue;
      const type = slot.coreTypes.find((code) => code.toLowerCase() === name.slice(slot.name.length).toLowerCase());
      if (type) return { slot, type };
    }
    return undefined;
  }

  get bindings(): Bound[] {
    // A choice element's binding says nothing about those of its types that hold no code.
    if (this.isPrimitive && !['code', 'string', 'uri'].includes(this.type)) return [];
    return this.nodes.flatMap((node) => bindingOf(node) ?? []);
  }

  /** The lists of what a reference may point to, narrowest first. */
  get targets(): string[][] {
    const lists = this.nodes.map((node) => node.types.find(({ code }) => code === this.type)?.targetProfiles ?? []);
    return lists.filter((targets) => targets.length > 0);
  }

  /** Element-level example values of this type. */
  get examples(): JsonValue[] {
    if (this.nodes.every(({ element }) => !element.example)) return [];
    const property = `value${this.type}`.toLowerCase();
    const valuesOf = (node: ProfileNode): JsonValue[] =>
      (node.element.example ?? []).flatMap((example) =>
        Object.entries(example).flatMap(([key, value]) => (key.toLowerCase() === property ? listOf(value) : [])),
      );
    // Snapshots copy the core types' own examples, which are not about the guide.
    const core = this.nodes.filter((node) => node.structure.derivation !== 'constraint').flatMap(valuesOf);
    const copied = new Set(core.map((value) => JSON.stringify(value)));
    return this.nodes.flatMap(valuesOf).filter((value) => !copied.has(JSON.stringify(value)));
  }
}
