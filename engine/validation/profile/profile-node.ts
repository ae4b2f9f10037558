import { isOfType } from '../../fhir/fhir-node.ts';
import { objectsOf, stringOf, type JsonObject, type JsonValue } from '../../fhir/json-value.ts';
import { CORE_STRUCTURE_BASE } from '../../guides/canonical.ts';
import type {
  Binding,
  Constraint,
  ElementDefinition,
  ElementType,
  StructureDefinition,
} from '../../guides/conformance-types.ts';
import { choiceName, typeCodeOf } from '../../guides/element-types.ts';
import { bindingOf, typesOf } from './corrections.ts';
import type { ProfileCompiler } from './profile-compiler.ts';

/** The value of a choice property such as `fixedUri`; `type` is its suffix, so it starts with a capital. */
export interface TypedValue {
  type: string;
  value: JsonValue;
}

export interface AllowedType {
  /** A FHIR type code. FHIRPath system types are given as the primitive they stand for. */
  code: string;
  /** A value must conform to one of these, if there are any. */
  profiles: string[];
  targetProfiles: string[];
  definition: JsonObject;
}

/** A node's own children, arranged for a walk that is led by the data. */
interface Layout {
  byName: Map<string, ProfileNode>;
  /** The children that an absent value breaks. */
  mandatory: ProfileNode[];
}

export interface RulePlace {
  node: ProfileNode;
  name: string;
}

interface Placement {
  id: string;
  parent?: ProfileNode;
  sliced?: ProfileNode | undefined;
  host?: ProfileNode | undefined;
}

const PROFILE_ELEMENT = 'http://hl7.org/fhir/StructureDefinition/elementdefinition-profile-element';
/** Every element has these, and the structural check covers them. */
const UNIVERSAL_INVARIANTS = new Set(['ele-1', 'ext-1']);
const VALUE_PROPERTY = /^(fixed|pattern|minValue|maxValue)([A-Z].*)$/;

/** One element or slice of a compiled profile. What lies below it in other definitions is compiled on first use. */
export class ProfileNode {
  /** The element id. Inside an extension or datatype profile it continues the id of the element that uses it. */
  readonly id: string;
  /** The FHIRPath name, without `[x]`. */
  readonly name: string;
  readonly isChoice: boolean;
  readonly element: ElementDefinition;
  /** The definition that states this element. */
  readonly structure: StructureDefinition;
  /** The profile whose tree this node is in, which names its rules. */
  readonly profile: StructureDefinition;
  readonly parent: ProfileNode | undefined;
  /** For a slice, the element (or, for a re-slice, the slice) that it divides. */
  readonly sliced: ProfileNode | undefined;
  /** For the root of a type profile, the element that uses it. Both have the same id and describe the same value. */
  readonly host: ProfileNode | undefined;
  /** Whether a type of the release itself states this element, rather than a profile. */
  readonly isCore: boolean;
  readonly min: number;
  /** `Infinity` for `*`. */
  readonly max: number;
  readonly types: AllowedType[];
  readonly fixed: TypedValue | undefined;
  readonly pattern: TypedValue | undefined;
  readonly minValue: TypedValue | undefined;
  readonly maxValue: TypedValue | undefined;
  /** Whether anything here may limit a value: the above, a length, or an extension such as `regex`. */
  readonly constrainsValue: boolean;
  readonly binding: Binding | undefined;
  readonly invariants: Constraint[];
  /** Whether nothing here concerns a primitive's value, which is so for most elements. */
  readonly isBare: boolean;
  readonly slices: ProfileNode[] = [];
  /** The children that the snapshot spells out. Most callers want `children`. */
  readonly ownChildren: ProfileNode[] = [];
  readonly #compiler: ProfileCompiler;
  #layout: Layout | undefined;
  readonly #contentReference: string | undefined;
  #referenced: ProfileNode | undefined;
  #grafts: Map<string, ProfileNode | undefined> | undefined;

  constructor(compiler: ProfileCompiler, structure: StructureDefinition, element: ElementDefinition, at: Placement) {
    this.#compiler = compiler;
    this.#contentReference = element.contentReference;
    this.id = at.id;
    this.element = element;
    this.structure = structure;
    this.profile = (at.parent ?? at.host)?.profile ?? structure;
    this.parent = at.parent ?? at.host?.parent;
    this.sliced = at.sliced;
    this.host = at.host;
    // Older snapshots rename a choice to `valueQuantity`; the base path still tells.
    const path = element.base?.path.endsWith('[x]') ? element.base.path : element.path;
    this.isChoice = path.endsWith('[x]');
    this.name = path.slice(path.lastIndexOf('.') + 1, this.isChoice ? -3 : undefined);
    this.isCore = structure.url === CORE_STRUCTURE_BASE + structure.type;
    this.min = element.min ?? 0;
    this.max = element.max === undefined || element.max === '*' ? Infinity : Number(element.max);
    this.types = typesOf(element, structure).map((type) => allowedType(element, type));
    const values: Record<string, TypedValue> = {};
    for (const [key, value] of Object.entries(element)) {
      const [, property, type] = VALUE_PROPERTY.exec(key) ?? [];
      if (property && type && value !== undefined) values[property] = { type, value };
    }
    this.fixed = values.fixed;
    this.pattern = values.pattern;
    this.minValue = values.minValue;
    this.maxValue = values.maxValue;
    const limits = [element.maxLength, element.mustHaveValue, element.valueAlternatives];
    const mayBeExtended = !this.isCore && [element, ...(element.type ?? [])].some((each) => each.extension);
    this.constrainsValue =
      Object.keys(values).length > 0 || mayBeExtended || limits.some((limit) => limit !== undefined);
    this.binding = bindingOf(element);
    this.invariants = (element.constraint ?? []).filter(
      ({ key, suppress }) => !UNIVERSAL_INVARIANTS.has(key) && suppress !== true,
    );
    const isPlainType =
      !this.isChoice &&
      this.types.every(({ profiles, targetProfiles }) => profiles.length + targetProfiles.length === 0);
    this.isBare = isPlainType && !this.constrainsValue && this.binding === undefined && this.invariants.length === 0;
  }

  get layout(): Layout {
    this.#layout ??= {
      byName: new Map(this.ownChildren.toReversed().map((child) => [child.name, child])),
      mandatory: this.ownChildren.filter(isMandatory),
    };
    return this.#layout;
  }

  /** `name` is the rule's kind, or an invariant's key. */
  rule(name: string): RulePlace {
    return { node: this, name };
  }

  /** The JSON property for a value of that type, such as `valueQuantity`. */
  propertyName(type: string): string {
    return this.isChoice ? choiceName(this.name, type) : this.name;
  }

  /**
   * What a value of the type holds: the snapshot's own children, else those of the referenced element, of the type's
   * only profile or of the core type. The tree is endless (an extension has extensions), so walk it with a purpose.
   */
  children(type: string | undefined = this.types[0]?.code): ProfileNode[] {
    if (this.ownChildren.length > 0) return this.ownChildren;
    const source = this.referenced() ?? this.typeProfile(type);
    if (source !== undefined) return source.children(type);
    return (type === undefined ? undefined : this.#compiler.coreType(type)?.ownChildren) ?? [];
  }

  child(name: string, type?: string): ProfileNode | undefined {
    return this.children(type).find((child) => child.name === name);
  }

  /** The target of a content reference, which is always the unconstrained element. */
  referenced(): ProfileNode | undefined {
    const reference = this.#contentReference;
    if (reference === undefined || this.#referenced) return this.#referenced;
    const [type = '', ...names] = reference.slice(reference.indexOf('#') + 1).split('.');
    let node = this.#compiler.coreType(type) ?? this.#compiler.compile(this.structure);
    for (const name of names) {
      const next = node.ownChildren.find((child) => child.name === name.split(':')[0]);
      if (next === undefined) return undefined;
      node = next;
    }
    if (node.element.contentReference === undefined) this.#referenced = node;
    return this.#referenced;
  }

  /** The root of the type's profile, when it names exactly one and that one is known. */
  typeProfile(type: string | undefined = this.types[0]?.code): ProfileNode | undefined {
    const allowed = this.types.find(({ code }) => code === type);
    const [only, second] = allowed?.profiles ?? [];
    return allowed && only !== undefined && second === undefined ? this.profileRoot(allowed, only) : undefined;
  }

  /** The root of one of a type's profiles. A resource profile keeps its own ids; any other continues this node's. */
  profileRoot(type: AllowedType, canonical: string): ProfileNode | undefined {
    this.#grafts ??= new Map();
    if (!this.#grafts.has(canonical)) this.#grafts.set(canonical, this.#graft(type, canonical));
    return this.#grafts.get(canonical);
  }

  #graft(type: AllowedType, canonical: string): ProfileNode | undefined {
    const structure = this.#compiler.definitions.structure(canonical, this.structure);
    if (structure === undefined) return undefined;
    const annotation = objectsOf(type.definition['_profile'])[type.profiles.indexOf(canonical)];
    const branch = stringOf(objectsOf(annotation?.extension).find(({ url }) => url === PROFILE_ELEMENT)?.valueString);
    if (isOfType(structure.type, 'Resource', this.#compiler.definitions.model) && branch === undefined)
      return this.#compiler.compile(structure);
    return this.#compiler.graft(structure, this, branch);
  }
}

function allowedType(element: ElementDefinition, definition: ElementType): AllowedType {
  const strings = (value: JsonValue | undefined): string[] => [value].flat().filter((each) => typeof each === 'string');
  return {
    code: typeCodeOf(element, definition),
    profiles: strings(definition.profile),
    targetProfiles: strings(definition.targetProfile),
    definition,
  };
}

function isMandatory(node: ProfileNode): boolean {
  return node.min > 0 || node.slices.some(isMandatory);
}
