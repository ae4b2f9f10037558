import { isObject, type JsonObject, type JsonValue, listOf, type Resource } from '../../fhir/json-value.ts';
import type { TypeModel } from '../../fhir/type-model.ts';
import type { Definitions } from '../../guides/guide.ts';
import { type FhirRequest, parameterOf } from '../messages.ts';
import { refusal } from '../refusal.ts';

const SUBSETTED = { system: 'http://terminology.hl7.org/CodeSystem/v3-ObservationValue', code: 'SUBSETTED' };

/** Datatypes stay whole, but for an attachment's data (search.html#summary). */
function summaryOf(value: JsonValue, typePath: string, model: TypeModel): JsonValue {
  if (Array.isArray(value)) return value.map((item) => summaryOf(item, typePath, model)).filter(hasContent);
  const isPruned = typePath.includes('.') || typePath === 'Attachment' || model.resourceTypes.has(typePath);
  if (!isObject(value) || !isPruned) return value;
  const kept = Object.entries(value).flatMap(([key, child]) => {
    const element = model.childrenOf(typePath)?.get(key.replace(/^_/, ''));
    const summary = element?.isSummary && child !== undefined ? summaryOf(child, element.typePath, model) : undefined;
    return hasContent(summary) ? [[key, summary]] : [];
  });
  return Object.fromEntries(kept) as JsonObject;
}

function hasContent(value: JsonValue | undefined): boolean {
  return Array.isArray(value) || isObject(value) ? Object.keys(value).length > 0 : value !== undefined;
}

/** Mandatory and modifier elements stay, so that the rest is still valid and means the same. */
function withOnly(resource: Resource, names: string[], definitions: Definitions): JsonObject {
  const type = resource.resourceType;
  const essential = (definitions.structure(type)?.snapshot.element ?? [])
    .filter(({ min = 0, isModifier }) => min > 0 || isModifier)
    .map(({ path }) => path.slice(type.length + 1).replace('[x]', ''));
  const wanted = new Set([...names.map((name) => name.replace(`${type}.`, '')), ...essential]);
  const kept = Object.entries(resource).filter(([key]) => {
    const element = definitions.model.childrenOf(type)?.get(key.replace(/^_/, ''));
    return element && (wanted.has(element.name) || wanted.has(element.baseName));
  });
  return Object.fromEntries(kept);
}

function selectionFor(
  request: FhirRequest,
  definitions: Definitions,
): ((resource: Resource) => JsonObject) | undefined {
  const summary = parameterOf(request, '_summary') ?? 'false';
  const elements = parameterOf(request, '_elements')?.split(',');
  switch (summary) {
    case 'true':
      return (resource) => summaryOf(resource, resource.resourceType, definitions.model) as JsonObject;
    case 'text':
      return (resource) => withOnly(resource, ['text'], definitions);
    case 'data':
      return ({ text: _text, ...rest }) => rest;
    case 'count':
    case 'false':
      return elements && ((resource) => withOnly(resource, elements, definitions));
    default:
      throw refusal(400, 'value', `_summary takes true, text, data, count or false, not "${summary}".`);
  }
}

/** Applies `_summary` and `_elements`, and tags what it has cut down. */
export function subsetFor(request: FhirRequest, definitions: Definitions): (resource: Resource) => Resource {
  const select = selectionFor(request, definitions);
  if (!select) return (resource) => resource;
  return (resource) => {
    const { resourceType, id } = resource;
    const meta = isObject(resource.meta) ? resource.meta : {};
    const { meta: _meta, ...selected } = select(resource);
    return { resourceType, id, meta: { ...meta, tag: [...listOf(meta.tag), SUBSETTED] }, ...selected };
  };
}
