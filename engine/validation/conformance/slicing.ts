import type { Item } from '../instance/item.ts';
import type { ProfileNode } from '../profile/profile-node.ts';
import type { Report } from '../report.ts';
import type { Session } from '../session.ts';
import { checkCount } from './cardinality.ts';

interface Placement {
  item: Item;
  /** The slice that the item is certainly in. */
  slice: ProfileNode | undefined;
  /** Otherwise, those that it conforms to and that the discriminators could not rule out. */
  candidates: ProfileNode[];
}

/** Sorts an element's values into its slices, and holds each slice's values and count to its rules. */
export function checkSlices(
  parent: Item,
  items: readonly Item[],
  node: ProfileNode,
  session: Session,
  report: Report,
): void {
  const placements = items.map((item, position) => place(item, position, node, session, report));
  for (const slice of node.slices) {
    const members = placements.filter((placement) => placement.slice === slice).map(({ item }) => item);
    const maybe = placements.filter(({ candidates }) => candidates.includes(slice)).length;
    checkCount(parent, slice, members.length, members.length + maybe, report);
    for (const member of members) session.conform(member, slice, report);
    if (slice.slices.length > 0 && (maybe === 0 || members.length > 0))
      checkSlices(parent, members, slice, session, report);
  }
  checkArrangement(placements, node, report);
}

function place(item: Item, position: number, node: ProfileNode, session: Session, report: Report): Placement {
  const matched: ProfileNode[] = [];
  let undecided: ProfileNode[] = [];
  for (const slice of node.slices) {
    const answer = session.sliceMatchers.of(slice, session).matches(item, position, session);
    if (answer === true) matched.push(slice);
    else if (answer === undefined) undecided.push(slice);
  }
  const [first] = matched;
  if (first && matched.length === 1) return { item, slice: first, candidates: [] };
  if (first) {
    if (new Set(matched.map((slice) => session.sliceMatchers.of(slice, session).signature)).size > 1) {
      const message = `Expected a value that is in one slice of ${node.name}, got one that is in ${namesOf(matched)}.`;
      report.error(item, 'structure', message, node.rule('slicing'));
      return { item, slice: first, candidates: [] };
    }
    // Slices with the same discriminating values are the guide's fault, not the instance's.
    undecided = matched;
  }
  const candidates = undecided.filter((slice) => session.trial(item, slice).firstError === undefined);
  if (candidates.length === 0) {
    return { item, slice: first ?? node.slices.find(({ id }) => id.endsWith('@default')), candidates };
  }
  const hasNoDiscriminator = node.element.slicing !== undefined && !node.element.slicing.discriminator?.length;
  if (candidates.length === 1 && (first || hasNoDiscriminator)) return { item, slice: candidates[0], candidates: [] };
  report.unchecked(item, `whether this is in ${namesOf(candidates)}, because the slicing of ${node.name} cannot tell.`);
  return { item, slice: undefined, candidates };
}

function checkArrangement(placements: Placement[], node: ProfileNode, report: Report): void {
  const { rules, ordered } = node.element.slicing ?? {};
  if (ordered !== true && rules !== 'closed' && rules !== 'openAtEnd') return;
  const fault = (item: Item, message: string): void => report.error(item, 'structure', message, node.rule('slicing'));
  let latest: ProfileNode | undefined;
  let hasPassedOther = false;
  for (const { item, slice, candidates } of placements) {
    if (slice === undefined) {
      if (candidates.length > 0 || item.isMalformed) continue;
      hasPassedOther = true;
      if (rules === 'closed')
        fault(item, `Expected a value in one of the slices ${namesOf(node.slices)}, got one that is in none.`);
    } else if (rules === 'openAtEnd' && hasPassedOther) {
      fault(item, `Expected the slice ${namesOf([slice])} before the values that are in no slice, got it after them.`);
    } else if (ordered === true && latest && node.slices.indexOf(slice) < node.slices.indexOf(latest)) {
      fault(item, `Expected the slice ${namesOf([slice])} before ${namesOf([latest])}, got it after.`);
    } else {
      latest = slice;
    }
  }
}

function namesOf(slices: ProfileNode[]): string {
  return slices.map(({ id }) => `"${id.slice(id.lastIndexOf(':') + 1)}"`).join(', ');
}
