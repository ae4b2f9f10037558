import type { Item } from '../instance/item.ts';
import { checkNarrativeControls } from '../narrative/controls.ts';
import type { AllowedType, ProfileNode } from '../profile/profile-node.ts';
import type { Report } from '../report.ts';
import { coreElementOf, type Session } from '../session.ts';
import { allowedTypeOf } from './allowed-type.ts';
import { checkBindings } from './bindings.ts';
import { checkCount } from './cardinality.ts';
import { checkSlices } from './slicing.ts';
import { checkTarget } from './targets.ts';
import { checkTypeProfiles } from './type-profiles.ts';
import { checkValue } from './values.ts';

const NO_ITEMS: readonly Item[] = [];

/** The walk over a profile: holds an item to one element, then its children to that element's children. */
export function conform(item: Item, node: ProfileNode, session: Session, report: Report): void {
  if (item.isMalformed) return;
  report.present?.add(node);
  if (node.isBare && item.kind === 'primitive' && item.children.length + node.ownChildren.length === 0) return;
  const allowed = allowedTypeOf(item, node, session);
  if (allowed === undefined && node.types.length > 0 && (node.isChoice || item.kind === 'resource')) {
    const expected = node.types.map(({ code }) => code).join(' or ');
    const message = `Expected ${node.element.path} to be of type ${expected}, got ${item.type}.`;
    report.error(item, 'structure', message, node.rule('type'));
    conformToCoreType(item, session, report);
    return;
  }
  if (node.constrainsValue) checkValue(item, node, session, report);
  if (node.binding) checkBindings(item, node, session, report);
  if (node.invariants.length > 0) session.invariants.check(item, node, session, report);
  if (allowed && allowed.targetProfiles.length > 0) checkTarget(item, node, allowed, session, report);
  if (item.type === 'Narrative') checkNarrativeControls(item, node, report);
  if (node.ownChildren.length > 0) conformChildren(item, node, session, report);
  conformToType(item, node, allowed, session, report);
}

function conformToType(
  item: Item,
  node: ProfileNode,
  allowed: AllowedType | undefined,
  session: Session,
  report: Report,
): void {
  const referenced = node.referenced();
  if (referenced) {
    if (node.ownChildren.length > 0) session.invariants.check(item, referenced, session, report);
    else conformChildrenOf(item, referenced, session, report);
    return;
  }
  const isSpelledOut = node.ownChildren.length > 0 && node.types.length <= 1;
  if (isSpelledOut && item.kind === 'complex' && item.typePath === item.type && item.coreCheckedIn !== report) {
    item.coreCheckedIn = report;
    const core = session.profiles.coreType(item.type);
    if (core && core !== node) checkCoreRoot(item, core, session, report);
  }
  if (allowed && allowed.profiles.length > 0) checkTypeProfiles(item, node, allowed, session, report);
  if (!isSpelledOut) conformToCoreType(item, session, report);
}

function conformChildrenOf(item: Item, node: ProfileNode, session: Session, report: Report): void {
  session.invariants.check(item, node, session, report);
  conformChildren(item, node, session, report);
}

function checkCoreRoot(item: Item, core: ProfileNode, session: Session, report: Report): void {
  if (core.binding) checkBindings(item, core, session, report);
  if (core.invariants.length > 0) session.invariants.check(item, core, session, report);
}

/** A nested resource is left out: each resource meets its own type when the validator comes to it. */
function conformToCoreType(item: Item, session: Session, report: Report): void {
  if (item.kind === 'resource' || item.coreCheckedIn === report) return;
  if (item.kind === 'primitive' && item.children.length === 0) return;
  item.coreCheckedIn = report;
  const core = session.profiles.coreElement(item.typePath);
  if (core === undefined) return;
  checkCoreRoot(item, core, session, report);
  conformChildren(item, core, session, report);
}

function conformChildren(item: Item, node: ProfileNode, session: Session, report: Report): void {
  const { byName, mandatory } = node.layout;
  const { children } = item;
  for (let start = 0, end = 1; start < children.length; start = end++) {
    const first = children[start] as Item;
    while (children[end]?.baseName === first.baseName) end++;
    // A snapshot made for another release, or cut short, may lack an element.
    const child =
      byName.get(first.baseName) ??
      (item.kind === 'resource' && node.parent ? undefined : coreElementOf(first, session));
    if (child === undefined) continue;
    const count = end - start;
    if (count < child.min || count > child.max) checkCount(item, child, count, count, report);
    for (let index = start; index < end; index++) conform(children[index] as Item, child, session, report);
    if (child.slices.length > 0) checkSlices(item, children.slice(start, end), child, session, report);
  }
  for (const child of mandatory) {
    if (item.child(child.name) !== undefined) continue;
    const count = item.kind === 'primitive' && child.name === 'value' && item.value !== undefined ? 1 : 0;
    checkCount(item, child, count, count, report);
    if (child.slices.length > 0) checkSlices(item, NO_ITEMS, child, session, report);
  }
  const primitiveValue = item.kind === 'primitive' && item.value !== undefined ? byName.get('value') : undefined;
  if (primitiveValue?.max === 0) checkCount(item, primitiveValue, 1, 1, report);
  else if (primitiveValue?.constrainsValue && node.parent) checkValue(item, primitiveValue, session, report);
}
