import type { Item } from '../instance/item.ts';
import type { AllowedType, ProfileNode } from '../profile/profile-node.ts';
import type { Report } from '../report.ts';
import { isA, type Session } from '../session.ts';

/** A value must conform to one of its type's profiles. */
export function checkTypeProfiles(
  item: Item,
  node: ProfileNode,
  allowed: AllowedType,
  session: Session,
  report: Report,
): void {
  const only = node.typeProfile(allowed.code);
  if (only?.host) {
    if (only.structure.url === item.textOf('url')) report.noteDefined(item);
    session.conform(item, only, report);
    return;
  }
  // An element may list one type several times, each with its own profile.
  const choices = node.types
    .filter(({ code }) => code === allowed.code)
    .flatMap((type) => type.profiles.map((canonical) => ({ canonical, root: node.profileRoot(type, canonical) })));
  const rule = node.rule('type-profile');
  if (item.kind !== 'resource' && choices.every(({ root }) => root && !root.host)) {
    report.unchecked(item, `the profile of ${node.id}, which is for a resource rather than a ${item.type}.`, rule);
    return;
  }
  const trials = choices.flatMap(({ root }) => {
    const fits = root && (root.host !== undefined || isA(session, item.type, root.structure.type));
    return fits ? [session.trial(item, root)] : [];
  });
  const passed = trials.find((trial) => trial.firstError === undefined);
  const absent = choices.find(({ root }) => root === undefined);
  if (passed) {
    report.adopt(passed);
  } else if (absent) {
    report.unchecked(item, `the profile ${absent.canonical} is not available.`, rule);
  } else {
    const expected = choices.map(({ canonical }) => canonical).join(' or ');
    const reasons = trials.flatMap(({ firstError }) =>
      firstError ? [`At ${firstError.item.location()}: ${firstError.message}`] : [],
    );
    const detail = trials.length === 1 ? 'one that does not.' : `one that fits none. ${reasons.join(' ')}`;
    report.error(item, 'structure', `Expected a value that conforms to ${expected}, got ${detail}`.trim(), rule);
    if (trials.length === 1 && trials[0]) report.adopt(trials[0]);
  }
}
