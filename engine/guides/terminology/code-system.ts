import { isObject, type JsonObject, listOf, objectsOf, type Resource, stringOf } from '../../fhir/json-value.ts';
import { MEMBER, type Membership, notMember, unchecked } from './answers.ts';

export interface ConceptEntry {
  code: string;
  display?: string | undefined;
  /** Other names that it may be displayed by. */
  designations?: string[];
  isAbstract?: boolean;
  isInactive?: boolean;
  parents?: string[];
  hasChildren?: boolean;
  properties?: Map<string, string[]>;
}

export interface CodeSystem {
  readonly url: string;
  readonly isCaseSensitive: boolean;
  /** Whether `concepts()` is every code, so that what it does not say of a concept is not so. */
  readonly isComplete: boolean;
  /** The properties that filters can be evaluated on. */
  readonly properties: ReadonlySet<string>;
  check(code: string): Membership;
  concept(code: string): ConceptEntry | undefined;
  /** The codes that are known to exist. */
  concepts(): Iterable<ConceptEntry>;
}

const STANDARD_PROPERTY = 'http://hl7.org/fhir/concept-properties#';
const NO_PROPERTIES: ReadonlySet<string> = new Set();

export function absentCodeSystem(url: string, version?: string): CodeSystem {
  const answer = unchecked(`${version ? `Version ${version} of the` : 'The'} code system ${url} is not at hand.`);
  return {
    url,
    isCaseSensitive: true,
    isComplete: false,
    properties: NO_PROPERTIES,
    check: () => answer,
    concept: () => undefined,
    concepts: () => [],
  };
}

export function indexCodeSystem(resource: Resource): CodeSystem {
  const url = stringOf(resource.url) ?? '';
  // Where a code system does not say, the specification asks that codes be accepted in any case.
  const isCaseSensitive = resource.caseSensitive === true;
  const entries = readConcepts(resource);
  const isComplete = resource.content === 'complete' && entries.size > 0;
  let folded: Map<string, ConceptEntry> | undefined;
  const inAnyCase = (code: string): ConceptEntry | undefined =>
    (folded ??= new Map(entries.values().map((entry) => [entry.code.toLowerCase(), entry]))).get(code.toLowerCase());
  const concept = (code: string): ConceptEntry | undefined =>
    entries.get(code) ?? (isCaseSensitive ? undefined : inAnyCase(code)) ?? patternConcept(url, code);

  function check(code: string): Membership {
    if (resource.content === 'supplement') return notMember(`${url} is a supplement, which defines no codes.`);
    if (concept(code)) return MEMBER;
    if (!isComplete) {
      return unchecked(
        `${entries.size > 0 ? 'Only some' : 'None'} of the codes of the code system ${url} are at hand.`,
      );
    }
    const near = inAnyCase(code);
    return notMember(`The code system ${url} has no code "${code}"${near ? `, only "${near.code}"` : ''}.`);
  }
  const declared = objectsOf(resource.property).flatMap(({ code }) => stringOf(code) ?? []);
  const used = entries.values().flatMap((entry) => entry.properties?.keys() ?? []);
  const properties = new Set([...declared, ...used]);
  return { url, isCaseSensitive, isComplete, properties, check, concept, concepts: () => entries.values() };
}

function readConcepts(resource: Resource): Map<string, ConceptEntry> {
  const meanings = new Map([['subsumedBy', 'parent']]);
  for (const { code, uri } of objectsOf(resource.property)) {
    const isStandard = typeof uri === 'string' && uri.startsWith(STANDARD_PROPERTY);
    if (isStandard && typeof code === 'string') meanings.set(code, uri.slice(STANDARD_PROPERTY.length));
  }
  const entries = new Map<string, ConceptEntry>();
  const links: [parent: string, child: string][] = [];

  const read = (concept: JsonObject, parent: string | undefined): void => {
    const { code } = concept;
    if (typeof code !== 'string') return;
    const designations = objectsOf(concept.designation).flatMap(({ value }) => stringOf(value) ?? []);
    const entry: ConceptEntry = { code, display: stringOf(concept.display), designations };
    if (!entries.has(code)) entries.set(code, entry);
    if (parent !== undefined) links.push([parent, code]);
    for (const [name, value] of objectsOf(concept.property).map(readProperty)) {
      (entry.properties ??= new Map()).set(name, [...(entry.properties.get(name) ?? []), value]);
      const meaning = meanings.get(name) ?? name;
      if (meaning === 'parent' || meaning === 'subsumedBy') links.push([value, code]);
      else if (meaning === 'child') links.push([code, value]);
      else if (meaning === 'notSelectable' && value === 'true') entry.isAbstract = true;
      else if (meaning === 'inactive' && value === 'true') entry.isInactive = true;
      else if (meaning === 'status' && (value === 'retired' || value === 'inactive')) entry.isInactive = true;
    }
    for (const child of objectsOf(concept.concept)) read(child, code);
  };
  for (const concept of objectsOf(resource.concept)) read(concept, undefined);

  for (const [parentCode, childCode] of links) {
    const [parent, child] = [entries.get(parentCode), entries.get(childCode)];
    if (parent) parent.hasChildren = true;
    if (child) (child.parents ??= []).push(parentCode);
  }
  return entries;
}

function readProperty(property: JsonObject): [name: string, value: string] {
  const [value] = listOf(Object.entries(property).find(([key]) => key.startsWith('value'))?.[1]);
  return [stringOf(property.code) ?? '', isObject(value) ? (stringOf(value.code) ?? '') : String(value)];
}

/** Whether `ancestor` lies above `code`. Undefined where the hierarchy at hand may be missing the link. */
export function isDescendant(system: CodeSystem, code: string, ancestor: string): boolean | undefined {
  const above = new Set(system.concept(code)?.parents);
  for (const parent of above) for (const next of system.concept(parent)?.parents ?? []) above.add(next);
  if (above.has(system.concept(ancestor)?.code ?? ancestor)) return true;
  return system.isComplete ? false : undefined;
}

/** HL7 v2's table of identifier types lists `NNxxx`, where xxx stands for a three-letter country code. */
function patternConcept(url: string, code: string): ConceptEntry | undefined {
  return url === 'http://terminology.hl7.org/CodeSystem/v2-0203' && /^NN[A-Z]{3}$/.test(code) ? { code } : undefined;
}
