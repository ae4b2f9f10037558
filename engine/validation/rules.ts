import { isOfType } from '../fhir/fhir-node.ts';
import type { StructureDefinition } from '../guides/conformance-types.ts';
import type { Rule } from './finding.ts';
import { demandsOf, ruleIdOf, type Demand } from './profile/demands.ts';
import type { ProfileCompiler } from './profile/profile-compiler.ts';
import type { ProfileNode } from './profile/profile-node.ts';

export interface PlacedRule {
  rule: Rule;
  /** The element that the rule is about. Its `parent` chain leads to the profile's root. */
  node: ProfileNode;
}

/** The elements that describe the same values as a node, but more generally. */
interface Counterparts {
  core: ProfileNode | undefined;
  /** The same element outside each slice that the node is in. */
  unsliced: ProfileNode[];
}

/** Every rule of the profile in the order of its elements, with those of the extensions and datatype profiles it uses. */
export function placedRulesOf(profile: StructureDefinition, compiler: ProfileCompiler): PlacedRule[] {
  const placed = new Map<string, PlacedRule>();

  function visit(node: ProfileNode, like: Counterparts, open: StructureDefinition[]): void {
    for (const rule of rulesOn(node, like, compiler)) if (!placed.has(rule.id)) placed.set(rule.id, { rule, node });
    if (node.max === 0) return;
    for (const child of node.ownChildren) visit(child, below(like, node.types[0]?.code, child, compiler), open);
    for (const { code } of node.types) {
      const root = node.typeProfile(code);
      if (root?.host === undefined || open.includes(root.structure)) continue;
      visit(root, like, [...open, root.structure]);
    }
    for (const slice of node.slices) visit(slice, { core: like.core, unsliced: [...like.unsliced, node] }, open);
  }

  visit(compiler.compile(profile), { core: compiler.coreType(profile.type), unsliced: [] }, [profile]);
  return [...placed.values()];
}

function below(
  like: Counterparts,
  type: string | undefined,
  child: ProfileNode,
  compiler: ProfileCompiler,
): Counterparts {
  const holder = child.parent?.host ? child.structure.type : type;
  const unsliced = like.unsliced.flatMap((node) => {
    const same = node.child(child.name, holder);
    return same?.profile === child.profile ? [same] : [];
  });
  // Below a nested resource whose type only its profile tells, the base path leads back to the core.
  const basePath = child.element.base?.path.replace('[x]', '');
  return {
    core: like.core?.child(child.name, holder) ?? (basePath ? compiler.coreElement(basePath) : undefined),
    unsliced,
  };
}

/** A snapshot may copy a nested resource's own invariants onto the element that holds it. They stay the resource's. */
function nestedResourceRoots(node: ProfileNode, compiler: ProfileCompiler): ProfileNode[] {
  const types = node.types.filter(({ code }) => isOfType(code, 'Resource', compiler.definitions.model));
  return types.flatMap(({ code }) => [compiler.coreType(code) ?? [], node.typeProfile(code) ?? []].flat());
}

function rulesOn(node: ProfileNode, like: Counterparts, compiler: ProfileCompiler): Rule[] {
  const ofCoreTypes = node.types.flatMap(({ code }) => compiler.coreType(code) ?? []);
  const typeRoots = node.host ? [compiler.coreType(node.structure.type)] : ofCoreTypes;
  const core = [like.core, ...typeRoots].flatMap((each) => (each ? demandsOf(each) : []));
  const repeated = [...like.unsliced, ...nestedResourceRoots(node, compiler)].flatMap(demandsOf);
  // Such as SimpleQuantity, where the core resource asks for it too.
  const isFromCore =
    like.core?.structure === node.structure ||
    like.core?.typeProfile(node.structure.type)?.structure === node.structure;

  return demandsOf(node).flatMap((demand): Rule[] => {
    const isSame = (other: Demand): boolean => other.kind === demand.kind && other.terms === demand.terms;
    // A slice's count is its own affair, and so is a slice that is prohibited.
    const isOwnCount =
      node.sliced !== undefined && (demand.kind === 'min' || (demand.kind === 'max' && node.max < node.sliced.max));
    if (!isOwnCount && repeated.some(isSame)) return [];
    const origin = isFromCore || (!isOwnCount && core.some(isSame)) ? 'core' : 'guide';
    // The wire format already has no room for a second value or another type.
    if (origin === 'core' && (demand.kind === 'type' || (demand.kind === 'max' && node.max === 1))) return [];
    const { invariant } = demand;
    return [
      {
        id: ruleIdOf(node, invariant?.key ?? demand.kind),
        kind: demand.kind,
        profile: node.profile.url,
        elementId: node.id,
        severity: invariant?.severity === 'warning' ? 'warning' : 'error',
        origin,
        description: demand.description,
        ...(invariant && { key: invariant.key }),
        ...(invariant?.expression !== undefined && { expression: invariant.expression }),
      },
    ];
  });
}
