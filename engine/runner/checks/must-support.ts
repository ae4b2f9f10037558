import type { ProfileNode } from '../../validation/profile/profile-node.ts';
import type { RunContext } from '../run-context.ts';
import { TestEnded } from '../test-ended.ts';

function idsBelow(node: ProfileNode): string[] {
  return [...node.ownChildren, ...node.slices]
    .filter(({ max }) => max > 0)
    .flatMap((child) => [...(child.element.mustSupport ? [child.id] : []), ...idsBelow(child)]);
}

/** The ids of the profile's must-support elements and slices. */
export function mustSupportIds(profile: string, { guide, validator }: RunContext): string[] {
  const structure = guide.definitions.structure(profile);
  if (structure) return idsBelow(validator.profiles.compile(structure));
  throw new TestEnded('inconclusive', 'A profile is absent', `The profile ${profile} is not in the guide.`);
}
