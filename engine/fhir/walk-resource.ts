import { allChildNodes, type FhirNode, resourceNode } from './fhir-node.ts';
import type { Resource } from './json-value.ts';
import type { TypeModel } from './type-model.ts';

/** Visits the resource and each element in it, parents first, nested resources included. `'skip'` prunes a branch. */
export function walkResource(resource: Resource, model: TypeModel, visit: (node: FhirNode) => void | 'skip'): void {
  const walk = (node: FhirNode): void => {
    if (visit(node) !== 'skip') for (const child of allChildNodes(node, model)) walk(child);
  };
  walk(resourceNode(resource));
}
