import { isObject, objectsOf, type JsonObject, type Resource } from '../../engine/fhir/json-value.ts';

const RESOURCE_PROSE = [
  'text',
  'meta',
  'contact',
  'description',
  'purpose',
  'jurisdiction',
  'identifier',
  'mapping',
  'useContext',
  'date',
  'publisher',
  'comment',
  'xpath',
  'keyword',
];
const ELEMENT_PROSE = [
  'definition',
  'comment',
  'requirements',
  'alias',
  'mapping',
  'isModifierReason',
  'meaningWhenMissing',
  'orderMeaning',
];

/** Extensions that only serve the publishing of the specification. */
const EDITORIAL_EXTENSION =
  /(-wg|-fmm|-fmm-no-warnings|-normative-version|-display-hint|-explicit-type-name|-bindingName|-isCommonBinding|-translatable|-bestpractice-explanation|-concept-comments|-concept-definition|-security-category|-summary|-category|binding-definition|\/translation|svg|no-binding)$/;

/** Removes, in place, the text that no check reads. */
export function stripProse(resource: Resource): void {
  drop(resource, RESOURCE_PROSE);
  if (resource.derivation !== 'constraint') delete resource.differential;
  for (const view of [...objectsOf(resource.snapshot), ...objectsOf(resource.differential)]) {
    objectsOf(view.element).forEach(stripElement);
  }
  for (const parameter of objectsOf(resource.parameter)) stripParameter(parameter);
  for (const entry of [...objectsOf(resource.property), ...objectsOf(resource.filter)]) drop(entry, ['description']);
  objectsOf(resource.concept).forEach(stripConcept);
  for (const include of objectsOf(resource.compose).flatMap((compose) => objectsOf(compose.include))) {
    objectsOf(include.concept).forEach(stripConcept);
  }
}

function stripElement(element: JsonObject): void {
  drop(element, ELEMENT_PROSE);
  for (const constraint of objectsOf(element.constraint)) drop(constraint, ['xpath', 'requirements']);
  for (const binding of objectsOf(element.binding)) drop(binding, ['description']);
}

function stripParameter(parameter: JsonObject): void {
  drop(parameter, ['documentation']);
  objectsOf(parameter.part).forEach(stripParameter);
}

function stripConcept(concept: JsonObject): void {
  drop(concept, ['id', 'definition', '_definition', '_display', 'extension']);
  keep(concept, 'designation', ({ use }) => !(isObject(use) && use.code === 'definition'));
  keep(concept, 'property', ({ code }) => typeof code === 'string' && !/comment|usageNotes|internalId/i.test(code));
  objectsOf(concept.concept).forEach(stripConcept);
}

function drop(object: JsonObject, keys: readonly string[]): void {
  for (const key of keys) delete object[key];
  keep(object, 'extension', ({ url }) => typeof url === 'string' && !EDITORIAL_EXTENSION.test(url));
}

function keep(object: JsonObject, key: string, test: (item: JsonObject) => boolean): void {
  const kept = objectsOf(object[key]).filter(test);
  if (kept.length > 0) object[key] = kept;
  else delete object[key];
}
