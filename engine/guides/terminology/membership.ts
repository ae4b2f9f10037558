import type { JsonObject, Resource } from '../../fhir/json-value.ts';
import { versionMatches } from '../canonical.ts';
import { allMembers, anyMember, type Coding, MEMBER, type Membership, notMember, unchecked } from './answers.ts';
import type { Catalogue } from './catalogue.ts';
import type { CodeSystem } from './code-system.ts';
import type { TerminologyServer } from './terminology-server.ts';
import type { Selection, ValueSet } from './value-set.ts';

const NOT_SELECTED = notMember('');

/** Decides membership from a value set's definition, so that one too large to list can still be asked about. */
export class MembershipJudge {
  readonly #catalogue: Catalogue;
  readonly #server: TerminologyServer | undefined;
  readonly #open: ValueSet[] = [];

  constructor(catalogue: Catalogue, server?: TerminologyServer) {
    this.#catalogue = catalogue;
    this.#server = server;
  }

  inSystem({ system, version, code }: Coding, from: JsonObject | undefined): Membership {
    if (system === undefined) return unchecked(`The code "${code}" has no system.`);
    const local = this.#catalogue.codeSystem(system, version, from).check(code);
    return (local.status === 'unchecked' && this.#server?.answer({ system, version, code })) || local;
  }

  inValueSet(wanted: string | Resource, coding: Coding, from: JsonObject | undefined): Membership {
    const valueSet = this.#catalogue.valueSet(wanted, from);
    if (!valueSet) {
      const { system, version, code } = coding;
      const remote = this.#server?.answer({ valueSet: wanted as string, system, version, code });
      return remote ?? unchecked(`The value set ${wanted as string} is not at hand.`);
    }
    if (this.#open.includes(valueSet))
      return unchecked(`The value set ${valueSet.name} is defined in terms of itself.`);
    this.#open.push(valueSet);
    try {
      const answer = this.#judge(valueSet, coding);
      if (answer !== NOT_SELECTED) return answer;
      const code = coding.system === undefined ? `"${coding.code}"` : `${coding.system}#${coding.code}`;
      return notMember(`The value set ${valueSet.name} does not have ${code}.`);
    } finally {
      this.#open.pop();
    }
  }

  #judge(valueSet: ValueSet, coding: Coding): Membership {
    const isComposed = valueSet.includes.length > 0;
    const composed = isComposed ? this.#inComposition(valueSet, coding) : undefined;
    if (composed && composed.status !== 'unchecked') return composed;
    const expanded = valueSet.expansion.get(coding.code);
    if (expanded?.some(({ system }) => (coding.system ?? system) === system)) return MEMBER;
    // A code may be missing from an expansion only because it is newer, so a composition's doubt stands.
    if (composed) return composed;
    return valueSet.isExpansionComplete
      ? NOT_SELECTED
      : unchecked(`The value set ${valueSet.name} does not list all its codes.`);
  }

  #inComposition(valueSet: ValueSet, coding: Coding): Membership {
    const answer = anyMember(valueSet.includes, (include) => {
      const included = this.#inSelection(include, coding, valueSet);
      if (included.status === 'not-member' || (valueSet.excludes.length === 0 && !valueSet.leavesOutInactive))
        return included;
      // An exclusion from one system must not take a bare code out of another.
      const system = coding.system ?? include.system;
      if (valueSet.leavesOutInactive && system !== undefined) {
        const concept = this.#catalogue.codeSystem(system, include.version, valueSet.resource).concept(coding.code);
        if (concept?.isInactive) return NOT_SELECTED;
      }
      const excluded = anyMember(valueSet.excludes, (exclude) =>
        this.#inSelection(exclude, { ...coding, system }, valueSet),
      );
      return excluded?.status === 'member' ? NOT_SELECTED : (excluded ?? included);
    });
    return answer ?? NOT_SELECTED;
  }

  #inSelection(selection: Selection, coding: Coding, { name, resource }: ValueSet): Membership {
    const { system, valueSets } = selection;
    if (system === undefined) {
      if (valueSets.length === 0) return unchecked(`The value set ${name} has a part that names no code system.`);
      return allMembers(valueSets, (nested) => this.inValueSet(nested, coding, resource));
    }
    if ((coding.system ?? system) !== system) return NOT_SELECTED;
    const own = this.#inSystemSelection(selection, system, coding, resource);
    if (own.status === 'not-member' || valueSets.length === 0) return own;
    const nested = allMembers(valueSets, (canonical) => this.inValueSet(canonical, { ...coding, system }, resource));
    return nested.status === 'member' ? own : nested;
  }

  #inSystemSelection(
    selection: Selection,
    system: string,
    { code, version: stated }: Coding,
    from: Resource,
  ): Membership {
    const { listed, filters, source, version = stated } = selection;
    if (listed && !listed.has(code)) {
      if (!selection.listedInLowerCase.has(code.toLowerCase())) return NOT_SELECTED;
      if (this.#catalogue.codeSystem(system, version, from).isCaseSensitive) return NOT_SELECTED;
    }
    const local =
      listed && filters.length === 0
        ? MEMBER
        : passesFilters(selection, this.#catalogue.codeSystem(system, version, from), code);
    if (local.status === 'unchecked')
      return this.#server?.answer({ system, version, code, filter: source.filter }) ?? local;
    if (local.status === 'member' && version && stated && !versionMatches(version, stated)) {
      return unchecked(
        `The code is from version ${stated} of ${system}, and the value set draws on version ${version}.`,
      );
    }
    return local;
  }
}

function passesFilters({ listed, filters, namedByFilters }: Selection, system: CodeSystem, code: string): Membership {
  const exists = system.check(code);
  if (filters.length === 0 || exists.status === 'not-member') return exists;
  const passes = allMembers(filters, (filter) => filter(system, code));
  // A code that the value set names is taken to exist, even if its code system is not at hand.
  const isKnown = exists.status === 'member' || listed !== undefined || namedByFilters.includes(code);
  return isKnown || passes.status === 'not-member' ? passes : exists;
}
