import { type FhirNode, propertiesOf } from '../fhir/fhir-node.ts';
import { cloneJson, type Resource } from '../fhir/json-value.ts';
import type { TypeModel } from '../fhir/type-model.ts';
import { walkResource } from '../fhir/walk-resource.ts';

const URI_TYPES = new Set(['uri', 'url', 'oid', 'uuid']);
const NARRATIVE_LINK = /(?<=\s(?:href|src)=["'])[^"']+/g;

type Rewrite = (link: string, isReference: boolean) => string | undefined;

function rewritten({ type, name, parent }: FhirNode, text: string, rewrite: Rewrite): string | undefined {
  if (type === 'xhtml') return text.replaceAll(NARRATIVE_LINK, (link) => rewrite(link, false) ?? link);
  if (name === 'reference' && parent?.type === 'Reference') return rewrite(text, true);
  // A resource's own canonical URL is its name rather than a link, even where it equals its entry's fullUrl.
  return URI_TYPES.has(type) && (name !== 'url' || parent?.parent) ? rewrite(text, false) : undefined;
}

/** A copy in which `rewrite` has had its say on references, URIs and narrative links (http.html#trules). */
export function withLinksRewritten(resource: Resource, model: TypeModel, rewrite: Rewrite): Resource {
  const copy = cloneJson(resource);
  walkResource(copy, model, (node) => {
    // The links inside a Bundle are between its own entries.
    if (node.type === 'Bundle') return 'skip';
    const owner = node.parent && propertiesOf(node.parent);
    const link = typeof node.value === 'string' ? rewritten(node, node.value, rewrite) : undefined;
    if (link === undefined || !owner || node.name === undefined) return undefined;
    const values = owner[node.name];
    if (Array.isArray(values) && node.index !== undefined) values[node.index] = link;
    else owner[node.name] = link;
    return undefined;
  });
  return copy;
}
