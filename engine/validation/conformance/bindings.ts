import { isObject, objectsOf, stringOf, type JsonObject } from '../../fhir/json-value.ts';
import { splitCanonical } from '../../guides/canonical.ts';
import type { Item } from '../instance/item.ts';
import { extensionsAt, extensionValues, valuesAt } from '../profile/element-extensions.ts';
import type { ProfileNode } from '../profile/profile-node.ts';
import type { Report } from '../report.ts';
import { coreElementOf, type Session } from '../session.ts';
import { codingsOf, describeCodes, membershipOf } from './membership.ts';
import { matchesPattern } from './value-matching.ts';

const ADDITIONAL_BINDING_URLS = [
  'http://hl7.org/fhir/tools/StructureDefinition/additional-binding',
  'http://hl7.org/fhir/5.0/StructureDefinition/extension-ElementDefinition.binding.additional',
];

/** A binding on a choice concerns only those of its types that can hold a code. */
const UNBINDABLE_TEXT = new Set(['date', 'dateTime', 'instant', 'time', 'integer64', 'base64Binary']);

type Force = 'required' | 'maximum' | 'extensible';

export function checkBindings(item: Item, node: ProfileNode, session: Session, report: Report): void {
  const { binding } = node;
  if (binding === undefined || UNBINDABLE_TEXT.has(item.type) || isFormatShorthand(item)) return;
  const { strength, valueSet } = binding;
  if (valueSet !== undefined && (strength === 'required' || strength === 'extensible')) {
    const isDecided = checkBinding(item, valueSet, strength, node, session, report);
    const core = isDecided || node.isCore ? undefined : coreElementOf(item, session);
    // The profile's value set is out of reach, but the one that it narrows may not be.
    if (core?.binding?.strength === 'required' && core !== node) checkBindings(item, core, session, report);
  }
  if (binding.extension === undefined && binding.additional === undefined) return;
  for (const maximum of extensionValues(binding, 'elementdefinition-maxValueSet')) {
    if (typeof maximum === 'string') checkBinding(item, maximum, 'maximum', node, session, report);
  }
  for (const { purpose, valueSet: other, usage, any } of additionalBindings(binding)) {
    if (typeof other !== 'string' || (purpose !== 'required' && purpose !== 'maximum' && purpose !== 'extensible'))
      continue;
    if (!objectsOf(usage).every((context) => isInContext(item, context))) continue;
    const peers = any === true ? (item.parent?.all(item.baseName) ?? []) : [];
    if (peers.some((peer) => membershipOf(peer, other, session, node.structure)?.status === 'member')) continue;
    checkBinding(item, other, purpose, node, session, report);
  }
}

/** These elements are bound to MIME types, but their definitions and examples also allow a format's short name. */
function isFormatShorthand({ text, baseName, resource }: Item): boolean {
  if (text !== 'json' && text !== 'xml' && text !== 'ttl') return false;
  return resource.type === 'CapabilityStatement'
    ? baseName === 'format'
    : resource.type === 'TestScript' && (baseName === 'accept' || baseName === 'contentType');
}

/** False where the value set could not say. */
function checkBinding(
  item: Item,
  valueSet: string,
  force: Force,
  node: ProfileNode,
  session: Session,
  report: Report,
): boolean {
  const membership = membershipOf(item, valueSet, session, node.structure);
  if (membership === undefined || membership.status === 'member') return true;
  const { url } = splitCanonical(valueSet);
  const hasCode = codingsOf(item, session)?.some(({ code }) => code !== undefined) === true;
  const rule = force === 'required' && valueSet === node.binding?.valueSet ? node.rule('binding') : undefined;
  if (membership.status === 'unchecked') {
    report.unchecked(item, `whether ${describeCodes(item, session)} is in ${url}. ${membership.reason}`, rule);
    return false;
  }
  if (force === 'extensible') {
    if (hasCode) {
      const message = `Expected a code from ${url} if one of them fits, got ${describeCodes(item, session)}.`;
      report.warning(item, 'code-invalid', message);
    }
  } else if (hasCode || (force === 'required' && needsCode(item))) {
    report.error(item, 'code-invalid', `Expected a code from ${url}, got ${describeCodes(item, session)}.`, rule);
  }
  return true;
}

/** A quantity may do without a unit, but a concept under a required binding must be coded. */
function needsCode(item: Item): boolean {
  return item.type === 'Coding' ? !item.child('extension') && !item.child('code') : item.type.startsWith('Codeable');
}

function additionalBindings(binding: JsonObject): JsonObject[] {
  const asExtensions = ADDITIONAL_BINDING_URLS.flatMap((url) => extensionsAt(binding, url)).map((extension) => ({
    purpose: valuesAt(extension, 'purpose')[0],
    valueSet: valuesAt(extension, 'valueSet')[0],
    any: valuesAt(extension, 'any')[0],
    usage: valuesAt(extension, 'usage'),
  }));
  return [...objectsOf(binding.additional), ...asExtensions];
}

/** A usage context can be judged when its code is the path of an element in the same resource. */
function isInContext({ resource }: Item, { code, valueCodeableConcept }: JsonObject): boolean {
  const [type, ...names] = (isObject(code) ? stringOf(code.code) : undefined)?.split('.') ?? [];
  if (type !== resource.type || !isObject(valueCodeableConcept)) return false;
  const codings = resource
    .all(...names)
    .flatMap((item) => (item.type === 'CodeableConcept' ? item.all('coding') : [item]));
  return objectsOf(valueCodeableConcept.coding).some((wanted) =>
    codings.some(
      ({ value }) => value === wanted.code || matchesPattern(value, { system: wanted.system, code: wanted.code }),
    ),
  );
}
