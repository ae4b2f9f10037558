import { isObject, objectsOf, type JsonValue } from '../../fhir/json-value.ts';
import { FULL_VERSIONS } from '../../fhir/versions.ts';
import { statedCode, type StatedCode } from '../conformance/membership.ts';
import type { Item } from '../instance/item.ts';
import { quote, type Report } from '../report.ts';
import type { Session } from '../session.ts';
import { isAbsoluteUri } from './uris.ts';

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
  const fault = session.systemUrls.faultIn(system);
  if (fault) {
    report[fault.isGuidesFault || item.type !== 'Coding' ? 'warning' : severityFor(item, 'system')](
      item,
      'code-invalid',
      fault.message,
    );
    return;
  }
  if (coding === undefined) return;
  const answer = session.terminology.checkInSystem(coding);
  if (answer.status === 'member') {
    const display = item.textOf('display');
    const wrong = display === undefined ? undefined : session.terminology.checkDisplay({ ...coding, display });
    if (wrong !== undefined) report.warning(item, 'invalid', wrong);
    if (item.type === 'Coding' && session.terminology.lookup(coding)?.isAbstract)
      report.warning(
        item,
        'code-invalid',
        `Expected a code that may be selected, got the abstract ${quote(coding.code)}.`,
      );
  } else if (answer.status === 'unchecked') {
    report.unchecked(item, `the code ${quote(coding.code)}. ${answer.reason}`);
  } else if (!isInRelease(coding, session)) {
    report[severityFor(item, 'code')](
      item,
      'code-invalid',
      `Expected a code that ${system} defines, got ${quote(coding.code)}.`,
    );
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
