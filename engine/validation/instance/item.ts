import type { FhirNode } from '../../fhir/fhir-node.ts';
import { isObject, type JsonObject, type JsonValue } from '../../fhir/json-value.ts';
import type { ModelElement } from '../../fhir/type-model.ts';

export type ItemKind = 'primitive' | 'complex' | 'resource';

/** Shared by the many primitives that have nothing inside them. */
const NO_CHILDREN: Item[] = [];

/** One value of the resource under validation, with its FHIR type and its place. */
export class Item implements FhirNode {
  readonly parent: Item | undefined;
  /** Absent at the root. */
  readonly element: ModelElement | undefined;
  /** The FHIRPath name, without a choice's type. */
  readonly baseName: string;
  readonly name: string | undefined;
  readonly index: number | undefined;
  readonly kind: ItemKind;
  readonly type: string;
  /** The type, or for an element defined in place its path, such as `Patient.contact`. */
  readonly typePath: string;
  readonly sibling: JsonObject | undefined;
  /** Absent for a primitive that has only extensions. */
  readonly value: JsonValue | undefined;
  /** The object that holds the children: the value itself, or a primitive's `_name` companion. */
  readonly holder: JsonObject | undefined;
  /** The nearest resource, which may be this item. */
  readonly resource: Item;
  /** Values of one element stand together. */
  readonly children: Item[];
  /** The value breaks its format and has been reported, so rules about it would only add noise. */
  isMalformed = false;
  /** The report in which the core type's rules were last applied, which spares slices from repeating them. */
  coreCheckedIn: object | undefined = undefined;
  /** A profile's fixed value or pattern that this value meets. */
  prescribed: JsonValue | undefined = undefined;

  constructor(
    parent: Item | undefined,
    element: ModelElement | undefined,
    index: number | undefined,
    kind: ItemKind,
    type: string,
    value: JsonValue | undefined,
    companion?: JsonObject,
  ) {
    this.parent = parent;
    this.element = element;
    this.baseName = element?.baseName ?? type;
    this.name = element?.name;
    this.index = index;
    this.kind = kind;
    this.type = type;
    this.typePath = kind === 'resource' || element === undefined ? type : element.typePath;
    this.sibling = companion;
    this.children = kind === 'primitive' && companion === undefined ? NO_CHILDREN : [];
    this.value = value;
    this.holder = kind !== 'primitive' && isObject(value) ? value : companion;
    this.resource = kind === 'resource' || parent === undefined ? this : parent.resource;
  }

  /** The resource that contains this item's resource, or else that resource itself. */
  get rootResource(): Item {
    const { resource } = this;
    return resource.name === 'contained' && resource.parent ? resource.parent.rootResource : resource;
  }

  /** The value, if it is a string. */
  get text(): string | undefined {
    return typeof this.value === 'string' ? this.value : undefined;
  }

  child(name: string): Item | undefined {
    for (const child of this.children) if (child.baseName === name) return child;
    return undefined;
  }

  /** Every value at the end of a path of element names. */
  all(...names: string[]): Item[] {
    let items: Item[] = [this];
    for (const name of names) {
      const next: Item[] = [];
      for (const item of items) for (const child of item.children) if (child.baseName === name) next.push(child);
      items = next;
    }
    return items;
  }

  /** The text of a child that is not a choice. */
  textOf(name: string): string | undefined {
    const value = this.holder?.[name];
    return typeof value === 'string' ? value : undefined;
  }

  extensions(url: string): Item[] {
    return this.children.filter((child) => child.name === 'extension' && child.textOf('url') === url);
  }

  /** Everything below, in document order, except what lies inside the items that `enters` refuses. */
  descendants(enters: (item: Item) => boolean = () => true, found: Item[] = []): Item[] {
    for (const child of this.children) {
      found.push(child);
      if (enters(child)) child.descendants(enters, found);
    }
    return found;
  }

  /** FHIRPath from the root, such as `Observation.component[0].value.ofType(Quantity)`. */
  location(): string {
    if (!this.parent) return this.type;
    const index = this.index === undefined ? '' : `[${this.index}]`;
    return `${this.parent.location()}.${this.baseName}${index}${this.element?.isChoice ? `.ofType(${this.type})` : ''}`;
  }
}

/** The item that stands for a node which FHIRPath reached from an item. A computed or outside value has none. */
export function itemOf(node: FhirNode | undefined): Item | undefined {
  if (node === undefined || node instanceof Item) return node;
  const siblings = itemOf(node.parent)?.children ?? [];
  const first = siblings.findIndex(({ name }) => name === node.name);
  return first < 0 ? undefined : siblings[first + (node.index ?? 0)];
}
