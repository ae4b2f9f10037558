import { isObject, objectsOf, type JsonValue } from '../../fhir/json-value.ts';
import { FULL_VERSIONS } from '../../fhir/versions.ts';
import { statedCode, type StatedCode } from '../conformance/membership.ts';
import type { Item } from '../instance/item.ts';
import { quote, type Report } from '../report.ts';
import type { Session } from '../session.ts';
import { isAbsoluteUri } from './uris.ts';

/** These have one URL each. An edition or a release belongs in `version`. */
const WELL_KNOWN_SYSTEMS = [
  'http://snomed.info/sct',
  'http://loinc.org',
  'http://unitsofmeasure.org',
  'http://www.nlm.nih.gov/research/umls/rxnorm',
];

/** A Coding, or the unit of a Quantity, against its own code system and whatever the binding. */
export function checkCoding(item: Item, session: Session, report: Report): void {
  const system = item.textOf('system');
  const coding = item.holder && statedCode(item.holder);
  if (system === undefined) {
    if (coding && item.type === 'Coding' && !item.child('system')) {
      report.warning(item, 'invalid', `Expected a system beside the code ${quote(coding.code)}, got none.`);
    }
    return;
  }
  if (!isAbsoluteUri(system)) {
    if (item.type === 'Coding')
      report.error(item, 'code-invalid', `Expected an absolute URI as the system, got ${quote(system)}.`);
    return;
  }
  const meant = WELL_KNOWN_SYSTEMS.find((known) => system !== known && system.startsWith(known));
  if (meant !== undefined) {
    report[severityFor(item, 'system')](item, 'code-invalid', `Expected the system ${meant} exactly, got ${system}.`);
    return;
  }
  const answer = coding && session.terminology.checkInSystem(coding);
  if (coding && answer?.status === 'member') {
    const display = item.textOf('display');
    const wrong = display === undefined ? undefined : session.terminology.checkDisplay({ ...coding, display });
    if (wrong !== undefined) report.warning(item, 'invalid', wrong);
    return;
  }
  const codeSystem = session.definitions.find('CodeSystem', system);
  const valueSet = codeSystem ? undefined : session.definitions.find('ValueSet', system);
  if (codeSystem?.content === 'supplement') {
    report.error(item, 'code-invalid', `Expected a code system, got the supplement ${system}.`);
  } else if (answer?.status === 'not-member') {
    if (coding && isInRelease(coding, session)) return;
    report[severityFor(item, 'code')](
      item,
      'code-invalid',
      `Expected a code that ${system} defines, got ${quote(coding?.code)}.`,
    );
  } else if (valueSet) {
    const message = `Expected the URL of a code system, got that of the value set ${system}.`;
    // A value set that names itself as its codes' system leaves an instance no choice.
    const namesItself =
      isObject(valueSet.compose) && objectsOf(valueSet.compose.include).some((part) => part.system === system);
    report[namesItself ? 'warning' : severityFor(item, 'system')](item, 'code-invalid', message);
  } else if (answer?.status === 'unchecked') {
    report.unchecked(item, `whether ${system} defines ${quote(coding?.code)}. ${answer.reason}`);
  }
}

/** HL7 has since replaced some of the codes that a release published. They stay valid in that release. */
function isInRelease(coding: StatedCode, { terminology, model }: Session): boolean {
  const version = FULL_VERSIONS[model.fhirVersion];
  return coding.version === undefined && terminology.checkInSystem({ ...coding, version }).status === 'member';
}

/** What a profile prescribes is the guide's fault: no instance could do otherwise. */
function severityFor(coding: Item, part: 'system' | 'code'): 'error' | 'warning' {
  const value = coding.textOf(part);
  const isStatedIn = (stated: JsonValue | undefined): boolean => objectsOf(stated).some((each) => each[part] === value);
  const concept = coding.parent?.prescribed;
  const isPrescribed =
    coding.child(part)?.prescribed !== undefined ||
    isStatedIn(coding.prescribed) ||
    (isObject(concept) && isStatedIn(concept.coding));
  return isPrescribed ? 'warning' : 'error';
}

export function checkIdentifier(item: Item, _: Session, report: Report): void {
  const [system, value] = [item.textOf('system'), item.textOf('value')];
  if (system !== undefined && !isAbsoluteUri(system)) {
    report.error(item, 'invalid', `Expected an absolute URI as the system, got ${quote(system)}.`);
  } else if (system === 'urn:ietf:rfc:3986' && value !== undefined && !isAbsoluteUri(value)) {
    report.error(item, 'invalid', `Expected a full URI as the value under ${system}, got ${quote(value)}.`);
  }
}
