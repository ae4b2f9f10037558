import { propertiesOf, type FhirNode } from '../../fhir/fhir-node.ts';
import { isObject, objectsOf, stringOf, type JsonObject } from '../../fhir/json-value.ts';
import { isA, type Services } from '../session.ts';

export interface StatedCode {
  system?: string;
  version?: string;
  code: string;
}

export type Membership = { status: 'member' } | { status: 'not-member' | 'unchecked'; reason: string };

export function statedCode(coding: JsonObject): StatedCode | undefined {
  const [system, version, code] = [stringOf(coding.system), stringOf(coding.version), stringOf(coding.code)];
  return code === undefined ? undefined : { code, ...(system && { system }), ...(version && { version }) };
}

/** The codings that a value offers to a binding. Undefined where it is not something that a binding judges. */
export function codingsOf(node: FhirNode, services: Services): JsonObject[] | undefined {
  if (typeof node.value === 'string') return [{ code: node.value }];
  if (!isObject(node.value)) return undefined;
  if (node.type === 'CodeableConcept') return objectsOf(node.value.coding);
  if (node.type === 'CodeableReference')
    return isObject(node.value.concept) ? objectsOf(node.value.concept.coding) : undefined;
  return node.type === 'Coding' || isA(services, node.type, 'Quantity') ? [propertiesOf(node) ?? {}] : undefined;
}

/** One coding in the value set is enough. Undefined where the value has nothing to judge. */
export function membershipOf(
  node: FhirNode,
  valueSet: string,
  services: Services,
  from?: JsonObject,
): Membership | undefined {
  const codings = codingsOf(node, services);
  if (codings === undefined) return undefined;
  let verdict: Membership = { status: 'not-member', reason: '' };
  for (const coding of codings) {
    const stated = statedCode(coding);
    // Only a bare code may leave its system to the value set.
    if (stated === undefined || (stated.system === undefined && isObject(node.value))) continue;
    const answer = services.terminology.checkCode(valueSet, stated, from);
    if (answer.status === 'member') return answer;
    if (verdict.status !== 'unchecked') verdict = answer;
  }
  return verdict;
}

export function describeCodes(node: FhirNode, services: Services): string {
  const codes = (codingsOf(node, services) ?? []).flatMap((coding) => statedCode(coding) ?? []);
  const texts = codes.map(({ system, code }) =>
    system ? `${system}#${code}` : `"${code}"${isObject(node.value) ? ' with no system' : ''}`,
  );
  return texts.join(', ') || 'no code';
}
