import { type JsonObject, stringOf } from '../../fhir/json-value.ts';
import { compileRegex, type Regex, RegexError } from '../../fhir/regex.ts';
import { MEMBER, type Membership, notMember, unchecked } from './answers.ts';
import { type CodeSystem, isDescendant } from './code-system.ts';

export type Filter = (system: CodeSystem, code: string) => Membership;
type Test = (system: CodeSystem, code: string) => boolean | undefined;

/** https://hl7.org/fhir/R5/codesystem-filter-operator.html */
export function compileFilter(filter: JsonObject): Filter {
  const [property = '', operator = '', value = ''] = [filter.property, filter.op, filter.value].map(stringOf);
  const test = hierarchyTest(operator, value) ?? propertyTest(property, operator, value);
  const name = `the filter "${property} ${operator} ${value}"`;
  return (system, code) => {
    const passes = test(system, code);
    if (passes === undefined) return unchecked(`What is at hand of ${system.url} is not enough to apply ${name}.`);
    return passes ? MEMBER : notMember(`"${code}" does not pass ${name}.`);
  };
}

/** The codes that a filter names outright, which may be members even if their code system is not at hand. */
export function codesNamedBy({ property, op, value }: JsonObject): string[] {
  if (typeof value !== 'string' || !isAboutCodes(stringOf(property))) return [];
  if (op === 'in') return listIn(value);
  return op === 'is-a' || op === 'generalizes' || op === '=' ? [value] : [];
}

function hierarchyTest(operator: string, value: string): Test | undefined {
  const isA: Test = (system, code) => isSame(system, code, value) || isDescendant(system, code, value);
  const isBelow: Test = (system, code) => !isSame(system, code, value) && isDescendant(system, code, value);
  switch (operator) {
    case 'is-a':
      return isA;
    case 'descendent-of':
      return isBelow;
    case 'is-not-a':
      return (system, code) => negate(isA(system, code));
    case 'generalizes':
      return (system, code) => isSame(system, code, value) || isDescendant(system, value, code);
    case 'child-of':
      return propertyTest('parent', '=', value);
    case 'descendent-leaf':
      return (system, code) =>
        system.isComplete ? isBelow(system, code) && !system.concept(code)?.hasChildren : undefined;
    default:
      return undefined;
  }
}

function propertyTest(property: string, operator: string, value: string): Test {
  const listed = operator === '=' ? [value] : listIn(value);
  let regex: Regex | undefined;
  return (system, code) => {
    // In SNOMED CT, `concept in` names a reference set rather than a list of codes.
    if (property === 'concept' && operator.endsWith('in') && system.url === 'http://snomed.info/sct') return undefined;
    const values = valuesOf(system, code, property);
    if (!values) return undefined;
    if (operator === 'exists') return values.length > 0 === (value === 'true');
    if (operator === '=' || operator === 'in') return values.some((each) => listed.includes(each));
    if (operator === 'not-in') return !values.some((each) => listed.includes(each));
    if (operator !== 'regex') return undefined;
    try {
      return values.some((each) => (regex ??= compileRegex(value)).testWhole(each));
    } catch (error) {
      if (error instanceof RegexError) return undefined;
      throw error;
    }
  };
}

function valuesOf(system: CodeSystem, code: string, property: string): string[] | undefined {
  const concept = system.concept(code);
  if (isAboutCodes(property)) return [concept?.code ?? code];
  if (!concept) return undefined;
  if (property === 'display') return concept.display === undefined ? [] : [concept.display];
  if (property === 'parent') return system.isComplete ? (concept.parents ?? []) : undefined;
  if (property === 'child') {
    const children = [...system.concepts()].filter(({ parents }) => parents?.includes(concept.code));
    return system.isComplete ? children.map((child) => child.code) : undefined;
  }
  if (property === 'inactive') return [String(concept.isInactive === true)];
  if (property === 'notSelectable') return [String(concept.isAbstract === true)];
  return system.properties.has(property) ? (concept.properties?.get(property) ?? []) : undefined;
}

function isAboutCodes(property: string | undefined): boolean {
  return property === 'code' || property === 'concept';
}

function isSame(system: CodeSystem, code: string, other: string): boolean {
  return code === other || (!system.isCaseSensitive && code.toLowerCase() === other.toLowerCase());
}

function listIn(value: string): string[] {
  return value.split(',').map((item) => item.trim());
}

function negate(value: boolean | undefined): boolean | undefined {
  return value === undefined ? undefined : !value;
}
