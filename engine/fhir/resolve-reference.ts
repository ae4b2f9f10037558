import { childNodes, containerOf, enclosingResource, type FhirNode, propertiesOf } from './fhir-node.ts';
import { isObject, stringOf } from './json-value.ts';
import { type ParsedReference, parseReference } from './parse-reference.ts';
import type { TypeModel } from './type-model.ts';

type Index = Map<string | undefined, FhirNode[]>;

// Pure memos of a node's content, which keep a Bundle of many references linear.
const containedIndexes = new WeakMap<FhirNode, Index>();
const entryIndexes = new WeakMap<FhirNode, Index>();

/** Finds a reference's target among the contained resources or in an enclosing Bundle. It never makes a request. */
export function resolveLocally(reference: string, from: FhirNode, model: TypeModel): FhirNode | undefined {
  const parsed = parseReference(reference);
  if (parsed.kind === 'contained') {
    const resource = enclosingResource(from);
    const container = resource && containerOf(resource);
    if (!container || parsed.id === '') return container;
    return containedById(container, model).get(parsed.id)?.[0];
  }
  for (let node: FhirNode | undefined = from; node; node = node.parent) {
    if (node.type !== 'Bundle' && node.parent?.type !== 'Bundle') continue;
    const bundle = node.type === 'Bundle' ? node : node.parent;
    const found = bundle && findEntry(entriesByUrl(bundle, model), reference, parsed, textAt(node, 'fullUrl'));
    if (found) return found;
  }
  return undefined;
}

/** https://hl7.org/fhir/R4/bundle.html#references */
function findEntry(index: Index, reference: string, parsed: ParsedReference, fromUrl = ''): FhirNode | undefined {
  if (parsed.kind !== 'literal') return index.get(reference)?.[0];
  const source = parseReference(fromUrl);
  const base = parsed.base ?? (source.kind === 'literal' ? source.base : undefined);
  // Without a base to resolve against, the type and id are all there is to go by.
  const candidates = index.get(`${base ? `${base}/` : ''}${parsed.type}/${parsed.id}`);
  return candidates?.find((candidate) => {
    const meta = propertiesOf(candidate)?.meta;
    return parsed.version === undefined || (isObject(meta) && meta.versionId === parsed.version);
  });
}

function containedById(container: FhirNode, model: TypeModel): Index {
  let index = containedIndexes.get(container);
  if (!index) {
    index = Map.groupBy(childNodes(container, 'contained', model), (node) => textAt(node, 'id'));
    containedIndexes.set(container, index);
  }
  return index;
}

function entriesByUrl(bundle: FhirNode, model: TypeModel): Index {
  let index = entryIndexes.get(bundle);
  if (!index) {
    const resources = childNodes(bundle, 'entry', model).flatMap((entry) => childNodes(entry, 'resource', model));
    index = new Map([
      ...Map.groupBy(resources, (node) => `${node.type}/${textAt(node, 'id') ?? ''}`),
      ...Map.groupBy(resources, (node) => node.parent && textAt(node.parent, 'fullUrl')),
    ]);
    entryIndexes.set(bundle, index);
  }
  return index;
}

function textAt(node: FhirNode, name: string): string | undefined {
  return stringOf(propertiesOf(node)?.[name]);
}
