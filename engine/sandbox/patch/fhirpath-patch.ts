import type { FhirNode } from '../../fhir/fhir-node.ts';
import type { FhirPathEngine } from '../../fhir/fhirpath/fhirpath-engine.ts';
import { type JsonObject, type JsonValue, objectsOf, type Resource } from '../../fhir/json-value.ts';
import type { ModelElement, TypeModel } from '../../fhir/type-model.ts';
import { type Refusal, refusal } from '../refusal.ts';
import { type Item, itemsOf, openForChildren, type Place, placeOf, removeAt, setItems } from './element-edits.ts';

function cannotApply(reason: string): Refusal {
  return refusal(422, 'processing', `The patch cannot be applied: ${reason}.`);
}

function valueKeyOf(part: JsonObject): string | undefined {
  return Object.keys(part)
    .find((key) => /^_?value[A-Z]/.test(key))
    ?.replace(/^_/, '');
}

/** One operation of fhirpatch.html. */
class PatchOperation {
  readonly #parts: JsonObject[];
  readonly #model: TypeModel;

  constructor(parameter: JsonObject, model: TypeModel) {
    this.#parts = objectsOf(parameter.part);
    this.#model = model;
  }

  applyTo(resource: Resource, fhirpath: FhirPathEngine): void {
    const found = fhirpath.evaluate(String(this.#valueOf('path')), resource);
    if (!found.ok) throw cannotApply(`its path cannot be evaluated (${found.reason})`);
    const type = this.#valueOf('type');
    switch (type) {
      case 'add':
        return this.#add(this.#single(found.nodes));
      case 'delete':
        return found.nodes.length === 0 ? undefined : removeAt(this.#placeOf(this.#single(found.nodes)), this.#model);
      case 'replace':
        return this.#replace(this.#placeOf(this.#single(found.nodes)));
      case 'insert':
      case 'move':
        return this.#reorder(type, found.nodes);
      default:
        throw refusal(400, 'value', `"${String(type)}" is not add, insert, delete, replace or move.`);
    }
  }

  #part(name: string): JsonObject {
    const part = this.#parts.find((each) => each.name === name);
    if (!part) throw refusal(400, 'required', `An operation of the patch needs a "${name}" part.`);
    return part;
  }

  #valueOf(name: string): JsonValue | undefined {
    const part = this.#part(name);
    return part[valueKeyOf(part) ?? 'resource'];
  }

  #index(name: string, highest: number): number {
    const index = Number(this.#valueOf(name));
    if (Number.isInteger(index) && index >= 0 && index <= highest) return index;
    throw cannotApply(`its ${name} must be from 0 to ${highest}`);
  }

  #single(nodes: readonly FhirNode[]): FhirNode {
    const [only, second] = nodes;
    if (!only || second) throw cannotApply(`its path selects ${nodes.length} elements, not one`);
    return only;
  }

  #placeOf(node: FhirNode | undefined): Place {
    const place = node && placeOf(node, this.#model);
    if (!place) throw cannotApply('its path selects no element inside the resource');
    return place;
  }

  /** The type of the value picks among the properties of a choice. */
  #elementFor(typePath: string, name: string, part: JsonObject): ModelElement {
    const children = this.#model.childrenOf(typePath);
    const element = children?.get(name) ?? children?.get(name + valueKeyOf(part)?.slice('value'.length));
    if (!element) throw cannotApply(`${typePath} has no element "${name}" of that type`);
    return element;
  }

  /** An element with no named type is spelt out as nested parts. */
  #itemFrom(part: JsonObject, element: ModelElement): Item {
    const key = valueKeyOf(part);
    if (key) return { value: part[key], sibling: part[`_${key}`] };
    if (part.resource) return { value: part.resource, sibling: undefined };
    const value: JsonObject = {};
    for (const inner of objectsOf(part.part)) this.#append(value, element.typePath, String(inner.name), inner);
    return { value, sibling: undefined };
  }

  #append(owner: JsonObject, typePath: string, name: string, part: JsonObject): void {
    const element = this.#elementFor(typePath, name, part);
    const items = itemsOf(owner, element);
    if (!element.repeats && items.length > 0) throw cannotApply(`"${name}" already has a value`);
    setItems(owner, element, [...items, this.#itemFrom(part, element)]);
  }

  #add(node: FhirNode): void {
    const owner = openForChildren(node, this.#model);
    if (!owner) throw cannotApply('its path selects no element inside the resource');
    this.#append(owner, node.typePath, String(this.#valueOf('name')), this.#part('value'));
  }

  #replace({ parent, owner, element, index }: Place): void {
    const part = this.#part('value');
    const replacement = this.#elementFor(parent.typePath, element.baseName, part);
    const items = itemsOf(owner, element).with(index, this.#itemFrom(part, replacement));
    if (replacement.name !== element.name) setItems(owner, element, []);
    setItems(owner, replacement, items);
  }

  #reorder(type: 'insert' | 'move', nodes: readonly FhirNode[]): void {
    const { owner, element } = this.#placeOf(nodes[0]);
    const items = itemsOf(owner, element);
    if (!element.repeats || items.length !== nodes.length) throw cannotApply('its path must select one whole list');
    if (type === 'insert') {
      items.splice(this.#index('index', items.length), 0, this.#itemFrom(this.#part('value'), element));
    } else {
      const [source, destination] = [
        this.#index('source', items.length - 1),
        this.#index('destination', items.length - 1),
      ];
      items.splice(destination, 0, ...items.splice(source, 1));
    }
    setItems(owner, element, items);
  }
}

/** Changes the resource in place. */
export function applyFhirPathPatch(
  resource: Resource,
  patch: Resource,
  fhirpath: FhirPathEngine,
  model: TypeModel,
): Resource {
  for (const parameter of objectsOf(patch.parameter)) {
    if (parameter.name !== 'operation') throw refusal(400, 'value', 'Each parameter of a patch is named "operation".');
    new PatchOperation(parameter, model).applyTo(resource, fhirpath);
  }
  return resource;
}
