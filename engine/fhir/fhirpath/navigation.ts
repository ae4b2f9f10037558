import { allChildNodes, appendElement, type FhirNode, isOfType, NO_NODES, propertiesOf } from '../fhir-node.ts';
import { type JsonObject, listOf } from '../json-value.ts';
import type { ModelElement, TypeModel } from '../type-model.ts';
import { FhirPathError } from './fhirpath-error.ts';
import { refuseOversize, type Run } from './scope.ts';
import { type Nodes, systemNode, systemTypeOf, untypedNode } from './values.ts';

type Reader = (node: FhirNode, into: FhirNode[]) => void;

/** Compiles the step to the children called `name`. How to read them is worked out once for each type met. */
export function memberOfEach(name: string, model: TypeModel): (input: Nodes, run: Run) => Nodes {
  const readers = new Map<string, Reader>();
  return (input, run) => {
    if (input.length === 0) return NO_NODES;
    const children: FhirNode[] = [];
    for (const node of input) {
      let read = readers.get(node.typePath);
      if (!read) readers.set(node.typePath, (read = readerFor(name, node.typePath, model)));
      read(node, children);
      refuseOversize(children.length);
    }
    run.spend(input.length + children.length);
    return children;
  };
}

function readerFor(name: string, typePath: string, model: TypeModel): Reader {
  const elements = model.childrenOf(typePath);
  const element = elements?.get(name);
  if (element) {
    const siblingKey = model.isPrimitive(element.type) ? `_${name}` : undefined;
    return (node, into) => appendElement(into, node, element, siblingKey);
  }
  const choices = [...(elements?.values() ?? [])].filter(({ baseName }) => baseName === name);
  if (choices.length > 0) return choiceReader(choices);
  if (name === 'value' && model.isPrimitive(typePath)) {
    return ({ value, type }, into) =>
      value !== undefined && into.push(systemNode(systemTypeOf(type) ?? 'String', value));
  }
  return (node, into) => {
    const properties = propertiesOf(node);
    if (!properties || !Object.hasOwn(properties, name)) return;
    for (const value of listOf(properties[name])) if (value !== null) into.push(untypedNode(value));
  };
}

/** A choice may have fifty types, so it is quicker to look at the few keys that are there. */
function choiceReader(choices: ModelElement[]): Reader {
  const byKey = new Map<string, [ModelElement, string]>();
  for (const choice of choices) {
    const siblingKey = `_${choice.name}`;
    byKey.set(choice.name, [choice, siblingKey]).set(siblingKey, [choice, siblingKey]);
  }
  return (node, into) => {
    const properties: JsonObject = propertiesOf(node) ?? {};
    for (const key in properties) {
      const found = byKey.get(key);
      if (!found || (key === found[1] && properties[found[0].name] !== undefined)) continue;
      appendElement(into, node, found[0], found[1]);
    }
  };
}

export function childrenOfEach(input: Nodes, run: Run): FhirNode[] {
  const children: FhirNode[] = [];
  for (const node of input) refuseOversize(allChildNodes(node, run.services.model, children).length);
  run.spend(input.length + children.length);
  return children;
}

export function descendantsOfEach(input: Nodes, run: Run): Nodes {
  const descendants = childrenOfEach(input, run);
  // The loop goes on to the nodes that it adds.
  for (const node of descendants) {
    refuseOversize(allChildNodes(node, run.services.model, descendants).length);
    run.spend(1);
  }
  return descendants;
}

/**
 * Compiles a type specifier. `is` follows inheritance. For `as` and `ofType`, FHIR's primitives are independent of each
 * other (a `code` is not a `string`) and, before R5, each also answers to the FHIRPath type it converts to.
 */
export function typeTest(
  operator: 'is' | 'as' | 'ofType',
  specifier: string,
  model: TypeModel,
): (type: string) => boolean {
  const name = specifier.replace(/^(FHIR|System)\./, '');
  const isFhirType = !specifier.startsWith('System.') && (model.childrenOf(name) ?? model.baseOf(name)) !== undefined;
  const systemName = `System.${name}`;
  const isSystemType = !specifier.startsWith('FHIR.') && systemTypeOf(systemName) !== undefined;
  if (!isFhirType && !isSystemType) throw new FhirPathError(`There is no type called ${specifier}.`);
  if (operator === 'is')
    return (type) => (isSystemType && type === systemName) || (isFhirType && isOfType(type, name, model));
  if (model.isPrimitive(name)) return (type) => type === name;
  const converts = isSystemType && (model.fhirVersion !== '5.0' || name === 'Quantity');
  return (type) =>
    (isSystemType && type === systemName) ||
    (converts && systemTypeOf(type) === name) ||
    (isFhirType && isOfType(type, name, model));
}
