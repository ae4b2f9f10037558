import { LIMITS } from '../../base/limits.ts';
import { isObject, type JsonObject, type JsonValue, type Resource } from '../../fhir/json-value.ts';
import type { ModelElement, TypeModel } from '../../fhir/type-model.ts';
import { RELEASE_NAMES } from '../../fhir/versions.ts';
import { quote, type Report } from '../report.ts';
import { Item } from './item.ts';

const UNDERSCORE = 95;

/** In every release, the names of primitives and of no other types start in lower case. */
function isPrimitiveType(type: string): boolean {
  return type.charCodeAt(0) > UNDERSCORE;
}

function isListOfStrings(value: JsonValue | undefined): boolean {
  return Array.isArray(value) && value.every((each) => typeof each === 'string');
}

/** The one walk over the JSON. It types each value, and reports what does not have the shape of FHIR. */
export class ItemReader {
  /** Every item read, parents first. */
  readonly items: Item[] = [];
  readonly resources: Item[] = [];
  readonly #model: TypeModel;
  readonly #report: Report;

  constructor(model: TypeModel, report: Report) {
    this.#model = model;
    this.#report = report;
  }

  read(resource: Resource): Item {
    return this.#readResource(undefined, undefined, undefined, resource, 0);
  }

  #readResource(
    parent: Item | undefined,
    element: ModelElement | undefined,
    index: number | undefined,
    value: JsonObject,
    depth: number,
  ): Item {
    const type = value.resourceType;
    const item = this.#add(
      new Item(parent, element, index, 'resource', typeof type === 'string' ? type : 'Resource', value),
    );
    if (typeof type === 'string' && this.#model.resourceTypes.has(type)) {
      this.resources.push(item);
      this.#readChildren(item, value, depth);
    } else {
      this.#refuse(item, `Expected a resource type of ${RELEASE_NAMES[this.#model.fhirVersion]}, got ${quote(type)}.`);
    }
    return item;
  }

  #readChildren(item: Item, holder: JsonObject, depth: number): void {
    if (depth > LIMITS.nestingDepth) {
      this.#refuse(item, `Expected at most ${LIMITS.nestingDepth} levels of nesting, got more.`);
      return;
    }
    const elements = this.#model.childrenOf(item.typePath);
    const keys = Object.keys(holder);
    const hasCompanions = keys.some((key) => key.charCodeAt(0) === UNDERSCORE);
    for (const key of keys) {
      if (holder[key] === undefined || (key === 'resourceType' && item.kind === 'resource')) continue;
      const isCompanion = hasCompanions && key.charCodeAt(0) === UNDERSCORE;
      const element = elements?.get(isCompanion ? key.slice(1) : key);
      const isPrimitive = element !== undefined && isPrimitiveType(element.type);
      if (key === 'fhir_comments' && isListOfStrings(holder[key])) {
        this.#report.warning(
          item,
          'structure',
          'Expected no fhir_comments, which FHIR dropped after DSTU2. They are ignored.',
        );
      } else if (element === undefined || (isCompanion && (!isPrimitive || element.isXmlAttribute))) {
        this.#misshapen(item, key, `Expected only elements of ${item.typePath}, got ${quote(key)}.`);
      } else if (!isCompanion || holder[element.name] === undefined) {
        const companion = hasCompanions && isPrimitive ? holder[`_${element.name}`] : undefined;
        this.#readElement(item, element, isPrimitive, holder[element.name], companion, depth + 1);
      }
    }
  }

  #readElement(
    parent: Item,
    element: ModelElement,
    isPrimitive: boolean,
    value: JsonValue | undefined,
    companion: JsonValue | undefined,
    depth: number,
  ): void {
    const rival = element.isChoice ? parent.child(element.baseName) : undefined;
    if (rival) {
      const message = `Expected one type for ${element.baseName}[x], got both ${rival.element?.name} and ${element.name}.`;
      this.#misshapen(parent, element.name, message);
    }
    if (value !== undefined) this.#checkArray(parent, element, element.name, value);
    if (companion !== undefined) this.#checkArray(parent, element, `_${element.name}`, companion);
    if (!Array.isArray(value) && !Array.isArray(companion)) {
      if (isPrimitive && (value === null || companion === null)) {
        this.#misshapen(
          parent,
          element.name,
          `Expected a value for ${element.name}, got null: leave the property out.`,
        );
      }
      if (!isPrimitive) this.#readComplex(parent, element, undefined, value, depth);
      else if ((value ?? companion ?? null) !== null)
        this.#readPrimitive(parent, element, undefined, value, companion, depth);
      return;
    }
    const values = Array.isArray(value) ? value : [value];
    const companions = Array.isArray(companion) ? companion : [];
    if (Array.isArray(value) && companions.length > 0 && companions.length !== value.length) {
      const message = `Expected ${element.name} and _${element.name} to be padded with null to one length, got ${value.length} and ${companions.length}.`;
      this.#report.warning(parent, 'structure', message);
    }
    const count = Math.max(value === undefined ? 0 : values.length, companions.length);
    for (let index = 0; index < count; index++) {
      if (isPrimitive) this.#readPrimitive(parent, element, index, values[index], companions[index], depth);
      else this.#readComplex(parent, element, index, values[index], depth);
    }
  }

  #checkArray(parent: Item, element: ModelElement, key: string, value: JsonValue): void {
    if (!Array.isArray(value)) {
      if (element.repeats) this.#misshapen(parent, key, `Expected an array for ${key}, got a single value.`);
    } else if (value.length === 0) {
      this.#misshapen(parent, key, `Expected a value in ${key}, got an empty array: leave the property out.`);
    } else if (!element.repeats) {
      this.#misshapen(parent, key, `Expected a single value for ${key}, got an array of ${value.length}.`);
    }
  }

  #readPrimitive(
    parent: Item,
    element: ModelElement,
    index: number | undefined,
    value: JsonValue | undefined,
    companion: JsonValue | undefined,
    depth: number,
  ): void {
    const holder = isObject(companion) ? companion : undefined;
    const item = this.#add(new Item(parent, element, index, 'primitive', element.type, value ?? undefined, holder));
    if (holder) {
      this.#readChildren(item, holder, depth);
      if (Object.keys(holder).length === 0)
        this.#refuse(item, `Expected content in _${element.name}, got an empty object.`);
    } else if (companion !== undefined && companion !== null) {
      this.#refuse(item, `Expected an object for _${element.name}, got ${quote(companion)}.`);
    }
    if (item.value === undefined && !item.isMalformed && !item.child('extension')) {
      this.#refuse(item, `Expected a value or an extension in ${element.name}, got neither (ele-1).`);
    }
  }

  #readComplex(
    parent: Item,
    element: ModelElement,
    index: number | undefined,
    value: JsonValue | undefined,
    depth: number,
  ): void {
    if (isObject(value) && this.#holdsResources(element.type)) {
      this.#readResource(parent, element, index, value, depth);
      return;
    }
    const item = this.#add(new Item(parent, element, index, 'complex', element.type, value));
    if (!isObject(value)) {
      this.#refuse(item, `Expected an object for ${element.name}, got ${quote(value)}.`);
      return;
    }
    this.#readChildren(item, value, depth);
    const [first, second] = item.children;
    if (second === undefined && (first === undefined || first.name === 'id') && !item.isMalformed) {
      this.#report.error(item, 'structure', `Expected content in ${element.name}, got an empty element (ele-1).`);
    }
  }

  #holdsResources(type: string): boolean {
    return type === 'Resource' || this.#model.resourceTypes.has(type);
  }

  #add(item: Item): Item {
    item.parent?.children.push(item);
    this.items.push(item);
    return item;
  }

  #refuse(item: Item, message: string): void {
    item.isMalformed = true;
    this.#report.error(item, 'structure', message);
  }

  #misshapen(item: Item, property: string, message: string): void {
    this.#report.add({ item, severity: 'error', code: 'structure', message, property });
  }
}
