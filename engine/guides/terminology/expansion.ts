import type { JsonObject, Resource } from '../../fhir/json-value.ts';
import type { Concept } from './answers.ts';
import type { Catalogue } from './catalogue.ts';
import type { MembershipJudge } from './membership.ts';
import { conceptOf, type Selection, type ValueSet } from './value-set.ts';

export interface Expansion {
  /** Certain members, in the order of the definition. */
  codes: Concept[];
  complete: boolean;
  /** Why it is not complete. */
  reason?: string;
}

/** Gathers every code that might be a member, and keeps those that the judge is sure of. */
export function expandValueSet(valueSet: ValueSet, catalogue: Catalogue, judge: MembershipJudge): Expansion {
  const { candidates, gaps } = gatherCandidates(valueSet, catalogue);
  const codes = candidates.filter((concept) => {
    const answer = judge.inValueSet(valueSet.resource, concept, undefined);
    if (answer.status === 'unchecked') gaps.push(answer.reason);
    return answer.status === 'member';
  });
  return gaps.length === 0 ? { codes, complete: true } : { codes, complete: false, reason: gaps[0] };
}

export interface Candidates {
  candidates: Concept[];
  /** Every code system that the value set draws on. */
  systems: Set<string>;
  /** Why there may be members that are not among the candidates. */
  gaps: string[];
}

export function gatherCandidates(root: ValueSet, catalogue: Catalogue): Candidates {
  const byKey = new Map<string, Concept>();
  const systems = new Set<string>();
  const gaps: string[] = [];
  const visited = new Set<ValueSet>();
  const add = (concept: Concept): void => {
    const key = `${concept.system}|${concept.code}`;
    systems.add(concept.system);
    if (!byKey.has(key)) byKey.set(key, concept);
  };

  function visit(wanted: string | Resource, from: JsonObject | undefined): void {
    const valueSet = catalogue.valueSet(wanted, from);
    if (!valueSet) gaps.push(`The value set ${wanted as string} is not at hand.`);
    if (!valueSet || visited.has(valueSet)) return;
    visited.add(valueSet);
    for (const include of valueSet.includes) visitSelection(include, valueSet.resource);
    for (const concepts of valueSet.expansion.values()) concepts.forEach(add);
    if (valueSet.includes.length === 0 && !valueSet.isExpansionComplete) {
      gaps.push(`The value set ${valueSet.name} does not list all its codes.`);
    }
  }

  function visitSelection({ system, version, listed, namedByFilters, valueSets }: Selection, from: Resource): void {
    if (!listed) for (const nested of valueSets) visit(nested, from);
    if (system === undefined) {
      if (valueSets.length === 0) gaps.push('A part of the value set names no code system.');
      return;
    }
    systems.add(system);
    const codeSystem = catalogue.codeSystem(system, version, from);
    if (listed) {
      for (const [code, display] of listed) add(conceptOf(system, code, codeSystem.concept(code)?.display ?? display));
    } else if (valueSets.length === 0) {
      for (const { code, display } of codeSystem.concepts()) add(conceptOf(system, code, display));
      for (const code of namedByFilters) add({ system, code });
      if (!codeSystem.isComplete) gaps.push(`The codes of ${system} cannot all be listed.`);
    }
  }

  visit(root.resource, undefined);
  return { candidates: [...byKey.values()], systems, gaps };
}
