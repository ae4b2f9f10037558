import { isObject, listOf, objectsOf, stringOf, type JsonObject } from '../fhir/json-value.ts';

const EXPECTATION = 'http://hl7.org/fhir/StructureDefinition/capabilitystatement-expectation';
const FLAGS = ['conditionalCreate', 'conditionalUpdate', 'conditionalPatch', 'updateCreate', 'readHistory'];

/** Each feature, with the expectation code (SHALL, SHOULD, MAY or SHOULD-NOT) that the statement puts on it. */
export type Features = Map<string, string | undefined>;

function expectationOf(element: unknown): string | undefined {
  if (!isObject(element)) return undefined;
  return stringOf(objectsOf(element.extension).find(({ url }) => url === EXPECTATION)?.valueCode);
}

function addValues(features: Features, owner: JsonObject, key: string, feature: (value: string) => string): void {
  const extras = listOf(owner[`_${key}`]);
  for (const [index, value] of listOf(owner[key]).entries()) {
    if (typeof value === 'string') features.set(feature(value), expectationOf(extras[index]));
  }
}

function addShared(features: Features, owner: JsonObject, prefix: string): void {
  const add = (key: string, feature: (element: JsonObject) => string): void => {
    for (const element of objectsOf(owner[key])) features.set(prefix + feature(element), expectationOf(element));
  };
  add('interaction', ({ code }) => stringOf(code) ?? '');
  add('searchParam', ({ name }) => `search ${stringOf(name)}`);
  add('operation', ({ name }) => `$${stringOf(name)?.replace(/^\$/, '')}`);
}

function addResource(features: Features, resource: JsonObject): void {
  const type = stringOf(resource.type) ?? '';
  features.set(type, expectationOf(resource));
  addShared(features, resource, `${type} `);
  const dotless = (value: string): string => value.replace('.', ':');
  addValues(features, resource, 'searchInclude', (value) => `${type} include ${dotless(value)}`);
  addValues(features, resource, 'searchRevInclude', (value) => `${type} revinclude ${dotless(value)}`);
  for (const key of ['profile', 'supportedProfile']) {
    addValues(features, resource, key, (url) => `${type} profile ${url.split('|')[0]}`);
  }
  const flag = (name: string, key: string, holds: boolean): void => {
    if (holds) features.set(`${type} ${name}`, expectationOf(resource[`_${key}`]));
  };
  for (const key of FLAGS) flag(key, key, resource[key] === true);
  for (const key of ['conditionalDelete', 'conditionalRead']) {
    flag(key, key, resource[key] !== undefined && resource[key] !== 'not-supported');
  }
  flag('versioned', 'versioning', resource.versioning === 'versioned' || resource.versioning === 'versioned-update');
  flag('versioned-update', 'versioning', resource.versioning === 'versioned-update');
}

/**
 * What a CapabilityStatement says of a server, in the words of a test's `needs`: `Patient`, `Patient read`,
 * `Patient search name`, `Patient include Patient:organization`, `Patient revinclude Provenance:target`,
 * `Patient $validate`, `Patient profile <url>`, `Patient conditionalCreate`, `Patient versioned`, `transaction`,
 * `search _id`, `$process-message`, `format xml`, `patch-format application/json-patch+json`.
 */
export function featuresOf(statement: JsonObject): Features {
  const features: Features = new Map();
  addValues(features, statement, 'format', (format) => `format ${/json|xml/.exec(format)?.[0] ?? format}`);
  addValues(features, statement, 'patchFormat', (format) => `patch-format ${format}`);
  for (const rest of objectsOf(statement.rest).filter(({ mode }) => mode !== 'client')) {
    addShared(features, rest, '');
    for (const resource of objectsOf(rest.resource)) addResource(features, resource);
  }
  return features;
}

/** Parameters and operations declared for the whole server count for each type, as do wildcard includes. */
export function offers(features: Features, feature: string): boolean {
  if (features.has(feature)) return true;
  const [type = '', kind = '', name = ''] = feature.split(' ');
  if (feature === '$process-message')
    return features.has(`MessageHeader ${feature}`) || features.has(`Bundle ${feature}`);
  if (!features.has(type)) return false;
  if (kind === 'search') return features.has(`search ${name}`);
  if (kind.startsWith('$')) return features.has(kind);
  if (kind !== 'include' && kind !== 'revinclude') return false;
  const [source, parameter] = name.split(':');
  const spellings = ['*', `${source}:*`, `${source}:${parameter}`, ...(source === type ? [parameter] : [])];
  return spellings.some((spelling) => features.has(`${type} ${kind} ${spelling}`));
}
