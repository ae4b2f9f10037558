import type { Item } from '../instance/item.ts';
import type { ProfileNode } from '../profile/profile-node.ts';
import { isA, type Session } from '../session.ts';

/** By the discriminators alone. Undefined where they cannot tell, or the item's element has no slice of that name. */
export function isInSlice(item: Item, root: ProfileNode, name: string, session: Session): boolean | undefined {
  const element = elementOf(item, root, session);
  const slice = element && slicesWithin(element).find(({ id }) => id.endsWith(`:${name}`));
  if (slice === undefined) return undefined;
  // A re-slice holds only what its slice holds.
  for (let node = slice; node.sliced; node = node.sliced) {
    const answer = session.sliceMatchers.of(node, session).matches(item, item.index ?? 0, session);
    if (answer !== true) return answer;
  }
  return true;
}

function elementOf(item: Item, root: ProfileNode, session: Session): ProfileNode | undefined {
  if (isA(session, item.type, root.structure.type)) return root;
  return item.parent && elementOf(item.parent, root, session)?.child(item.baseName, item.parent.type);
}

function slicesWithin(node: ProfileNode): ProfileNode[] {
  return node.slices.flatMap((slice) => [slice, ...slicesWithin(slice)]);
}
