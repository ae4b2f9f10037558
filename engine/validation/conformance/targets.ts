import { parseReference } from '../../fhir/parse-reference.ts';
import { CORE_STRUCTURE_BASE } from '../../guides/canonical.ts';
import type { StructureDefinition } from '../../guides/conformance-types.ts';
import type { Item } from '../instance/item.ts';
import { asText } from '../instance/scalars.ts';
import { tailOf } from '../profile/demands.ts';
import type { AllowedType, ProfileNode } from '../profile/profile-node.ts';
import type { Report } from '../report.ts';
import { coreElementOf, isA, localTarget, referenceTextOf, type Services, type Session } from '../session.ts';

/** What a target profile asks for. A core type needs no definition loaded, and an absent profile has no type. */
export interface Target {
  canonical: string;
  type: string | undefined;
  profile: StructureDefinition | undefined;
}

export function targetOf(canonical: string, node: ProfileNode, services: Services): Target {
  const name = canonical.startsWith(CORE_STRUCTURE_BASE) ? tailOf(canonical) : '';
  if (name === 'Resource' || services.model.resourceTypes.has(name))
    return { canonical, type: name, profile: undefined };
  const profile = services.definitions.structure(canonical, node.structure);
  return { canonical, type: profile?.type, profile };
}

/** The type that a reference shows by its text or states in `type`, without following it. */
export function apparentType(item: Item, { model }: Services): string | undefined {
  const reference = item.type === 'CodeableReference' ? item.child('reference') : item;
  const parsed = parseReference(reference?.textOf('reference') ?? '');
  if ((parsed.kind === 'literal' || parsed.kind === 'conditional') && model.resourceTypes.has(parsed.type))
    return parsed.type;
  const stated = reference?.textOf('type')?.replace(CORE_STRUCTURE_BASE, '');
  return stated !== undefined && (model.resourceTypes.has(stated) || !stated.includes(':')) ? stated : undefined;
}

/** The type of the definition that a canonical names, where the core element allows no definition with that URL. */
function mistakenType(item: Item, session: Session): string | undefined {
  const { text } = item;
  const allowed = coreElementOf(item, session)?.types.find(({ code }) => code === 'canonical')?.targetProfiles ?? [];
  if (text === undefined || allowed.length === 0) return undefined;
  // Nearly every definition's URL shows its type, which spares looking up the rest. Code systems are the exception.
  const shown = /\/([A-Z][A-Za-z]+)\/[^/]+$/.exec(text)?.[1] ?? 'CodeSystem';
  const isAllowed =
    allowed.some((canonical) => isA(session, shown, tailOf(canonical))) ||
    allowed.some((canonical) => session.definitions.find(tailOf(canonical), text));
  return !isAllowed && session.definitions.find(shown, text) ? shown : undefined;
}

export function checkTarget(
  item: Item,
  node: ProfileNode,
  allowed: AllowedType,
  session: Session,
  report: Report,
): void {
  const text = referenceTextOf(item);
  const found = item.type !== 'canonical' || text?.startsWith('#') ? localTarget(item, session) : undefined;
  const type = found?.type ?? (item.type === 'canonical' ? mistakenType(item, session) : apparentType(item, session));
  if (found || item.type === 'canonical' || text !== undefined) checkAggregation(item, allowed, found, report);
  if (type === undefined || found?.isMalformed) return;

  if (allowed.targetProfiles.includes(CORE_STRUCTURE_BASE + type)) return;

  const targets = allowed.targetProfiles.map((canonical) => targetOf(canonical, node, session));
  const fitting = targets.filter((target) => target.type !== undefined && isA(session, type, target.type));
  // A target that claims the profile answers for itself, and its faults need not be repeated at each reference.
  const claims = found?.all('meta', 'profile') ?? [];
  if (fitting.some(({ profile }) => profile && claims.some(({ text: claim }) => claim === profile.url))) return;
  const breaches = fitting.map(
    ({ profile }) => found && profile && session.trial(found, session.profiles.compile(profile)).firstError,
  );
  if (breaches.includes(undefined)) return;

  const rule = node.rule('target');
  const absent = targets.find((target) => target.type === undefined);
  const [breach] = breaches;
  // A profile can only narrow, so what the core element forbids is wrong whatever the absent profile says.
  const coreTargets =
    absent && coreElementOf(item, session)?.types.find(({ code }) => code === item.type)?.targetProfiles;
  if (absent && (!coreTargets?.length || coreTargets.some((canonical) => isA(session, type, tailOf(canonical))))) {
    report.unchecked(
      item,
      `the target of the reference, because the profile ${absent.canonical} is not available.`,
      rule,
    );
  } else if (breach) {
    const expected = fitting.map(({ canonical }) => canonical).join(' or ');
    const message = `Expected ${text} to conform to ${expected}, but at ${breach.item.location()}: ${breach.message}`;
    report.error(item, 'structure', message, rule);
  } else {
    const expected = [...new Set(targets.map((target) => target.type ?? target.canonical))].join(' or ');
    report.error(item, 'structure', `Expected a reference to ${expected}, got one to ${type}.`, rule);
  }
}

function checkAggregation(item: Item, { definition }: AllowedType, found: Item | undefined, report: Report): void {
  const { aggregation, versioning } = definition;
  const text = referenceTextOf(item) ?? '';
  if (Array.isArray(aggregation) && aggregation.length > 0) {
    // `bundled` is a kind of `referenced`, and can be judged only inside a Bundle.
    const isBundled = found !== undefined || item.rootResource.parent?.resource.type !== 'Bundle';
    const modes = text.startsWith('#') ? ['contained'] : ['referenced', ...(isBundled ? ['bundled'] : [])];
    if (!modes.some((mode) => aggregation.includes(mode))) {
      report.error(
        item,
        'structure',
        `Expected a target that is ${aggregation.map(asText).join(' or ')}, got one that is ${modes[0]}.`,
      );
    }
  }
  if (versioning === undefined || versioning === 'either' || text.startsWith('#')) return;
  const hasVersion = text.includes(item.type === 'canonical' ? '|' : '/_history/');
  if (hasVersion !== (versioning === 'specific')) {
    report.error(item, 'structure', `Expected a reference ${hasVersion ? 'without' : 'with'} a version, got ${text}.`);
  }
}
