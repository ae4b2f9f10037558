import { isError } from '../../validation/finding.ts';
import type { Finding } from '../../validation/finding.ts';
import type { PlacedRule } from '../../validation/rules.ts';
import type { AllowedType } from '../../validation/profile/profile-node.ts';
import { CODED_TYPES } from '../instances/codes.ts';
import { easiestFirst } from '../instances/places.ts';
import { relabelled } from '../instances/bundle-entries.ts';
import { lineOf, partAt, pinnedAddresses, replacedAt, withPart } from '../instances/part.ts';
import type { Address, Part } from '../instances/part.ts';
import { isReached, reaching, routeTo } from '../instances/routes.ts';
import type { Step } from '../instances/routes.ts';
import type { Synthesis } from '../instances/synthesis.ts';
import type { Bases } from './bases.ts';
import { namesOfRule } from './rule-names.ts';
import type { Mutation } from './mutation.ts';
import { COUNTING_KINDS, MUTATIONS } from './mutations.ts';

/** An instance that breaks a rule, and its valid twin. */
export interface RuleCase extends Omit<Mutation, 'part'> {
  /** What the twin was made from. */
  base: Part;
  twin: Part;
  mutant: Part;
  /** The rule that the validator finds broken. */
  breaks: string;
  /** How many other errors the mutant has. */
  collateral: number;
}

/** What a search met on its way, which may explain why it found nothing. */
export interface Attempts {
  hadTwin: boolean;
  unchecked?: Finding;
  /** The first draft of a twin that could not be made valid. */
  invalidTwin?: Part;
}

const TWINS_PER_BASE = 14;
const MUTANTS_PER_TWIN = 70;
/** Once a mutant is found, how many more are tried for one that breaks less. */
const FURTHER_TRIES = 8;
const TWIN_BUDGET = 250;
const MUTANT_BUDGET = 24;

/** The type to give a choice element, where the rule is about one of its types. */
function typeConcerned({ rule, node }: PlacedRule): string | undefined {
  const stated = (node.fixed ?? node.pattern ?? node.minValue ?? node.maxValue)?.type.toLowerCase();
  const concerns = ({ code, profiles, targetProfiles }: AllowedType): boolean => {
    if (rule.kind === 'target') return targetProfiles.length > 0 && code !== 'canonical';
    if (rule.kind === 'type-profile') return profiles.length > 0;
    if (rule.kind === 'binding') return CODED_TYPES.includes(code);
    if (rule.kind === 'max-length') return code === 'string';
    return rule.kind !== 'invariant' && rule.kind !== 'type' && code.toLowerCase() === stated;
  };
  return node.isChoice ? easiestFirst(node.types.filter(concerns).map(({ code }) => code))[0] : undefined;
}

function holderRoute(placed: PlacedRule): Step[] {
  const { rule, node } = placed;
  const route = routeTo(node);
  const last = route.at(-1);
  // What is said of a primitive's `value` is about the primitive.
  const isPrimitiveValue = node.name === 'value' && !node.isChoice && /^[a-z]/.test(node.parent?.types[0]?.code ?? '');
  if (!last || COUNTING_KINDS.has(rule.kind) || isPrimitiveValue) return route.slice(0, -1);
  return route.with(-1, { ...last, type: last.type ?? typeConcerned(placed) });
}

/** A changed value may have left its slice. Beside the unchanged one, it stays in. */
function* besideOriginal(twin: Part, mutant: Part, address: Address): Generator<Part> {
  for (let length = address.length; length > 0; length--) {
    const [own, above] = [address.slice(0, length), address.slice(0, length - 1)];
    const changed = partAt(mutant, own);
    if (changed.slot.repeats) yield replacedAt(twin, above, withPart(partAt(twin, above), relabelled(changed, 'm')));
  }
}

/** Searches for one rule's test data. */
export class CaseFinder {
  readonly attempts: Attempts = { hadTwin: false };
  readonly #placed: PlacedRule;
  readonly #synthesis: Synthesis;
  readonly #instead: readonly string[] | undefined;
  /** The rules whose breach will do. */
  #ruleIds: readonly string[] = [];
  #best: RuleCase | undefined;
  #triesLeft = Infinity;

  /** `instead` names other rules that the mutation of this one is to break. */
  constructor(placed: PlacedRule, synthesis: Synthesis, instead?: readonly string[]) {
    this.#placed = placed;
    this.#synthesis = synthesis;
    this.#instead = instead;
  }

  /** An example serves if it has the element as it stands. The minimal instance is grown to have it. */
  find({ examples, minimal, prefix }: Bases): RuleCase | undefined {
    const route = [...prefix, ...holderRoute(this.#placed)];
    const example = examples.find((each) => isReached(each, route));
    for (const base of [example, minimal ?? examples[0]]) {
      if (!base) continue;
      const drafts = reaching(base, route, this.#synthesis.builder, (part) => [{ ...part, pinned: true }]);
      const limit = base === example && minimal ? 1 : TWINS_PER_BASE;
      for (const { draft, index } of drafts.take(limit).map((each, at) => ({ draft: each, index: at }))) {
        this.#triesLeft = this.#best ? FURTHER_TRIES : Infinity;
        this.#tryTwin(base, draft);
        if (this.#best?.collateral === 0) return this.#best;
        if (this.#best && index > 0) break;
      }
    }
    if (this.#best) this.#mend(this.#best);
    return this.#best && (this.#placed.rule.severity === 'error' || this.#best.collateral === 0)
      ? this.#best
      : undefined;
  }

  #breach(findings: Finding[]): Finding | undefined {
    const named = (id: string): Finding | undefined =>
      findings.find(({ ruleId, unchecked }) => ruleId === id && !unchecked);
    return this.#ruleIds.values().map(named).find(Boolean);
  }

  #tryTwin(base: Part, draft: Part): void {
    const { judge } = this.#synthesis;
    const twin = this.#synthesis.settled(draft, { budget: TWIN_BUDGET });
    const [address] = twin ? pinnedAddresses(twin) : [];
    if (!twin || !address) {
      this.attempts.invalidTwin ??= draft;
      return;
    }
    this.attempts.hadTwin = true;
    const above = lineOf(twin, address).slice(0, -1);
    const holder = partAt(twin, address);
    this.#ruleIds = this.#instead ?? namesOfRule(this.#placed, holder);
    if (this.#breach(judge.findings(twin))) return this.#tryReversed(base, twin, address);

    const site = { ...this.#placed, synthesis: this.#synthesis, holder, above };
    const failed: (Mutation & { mutant: Part })[] = [];
    for (const mutation of MUTATIONS[this.#placed.rule.kind](site).take(MUTANTS_PER_TWIN)) {
      const mutant = replacedAt(twin, address, { ...mutation.part, pinned: true });
      if (!this.#consider({ ...mutation, base, twin, mutant })) failed.push({ ...mutation, mutant });
      if (this.#best?.collateral === 0 || this.#triesLeft-- <= 0) return;
    }
    if (this.#best) return;
    for (const { mutant: alone, needsType } of failed.slice(0, 2)) {
      for (const mutant of besideOriginal(twin, alone, address)) this.#consider({ base, twin, mutant, needsType });
    }
  }

  /** The valid instance already breaks this warning, so the twin is the one to be made. */
  #tryReversed(base: Part, mutant: Part, address: Address): void {
    const { solver, judge } = this.#synthesis;
    const twin = solver
      .solutions(partAt(mutant, address), this.#placed.rule.key ?? '', true)
      .take(FURTHER_TRIES)
      .map((part) => replacedAt(mutant, address, part))
      .find((each) => this.#synthesis.isValid(each) && !this.#breach(judge.findings(each)));
    this.#consider({ base, twin: twin ?? mutant, mutant });
  }

  #consider({ base, twin, mutant, change, needsType }: Omit<RuleCase, 'breaks' | 'collateral'>): boolean {
    const findings = this.#synthesis.judge.findings(mutant);
    const breaks = this.#breach(findings)?.ruleId;
    if (breaks === undefined) {
      this.attempts.unchecked ??= findings.find(
        ({ ruleId, unchecked }) => unchecked && ruleId === this.#placed.rule.id,
      );
      return false;
    }
    const collateral = findings.filter(
      (finding) => isError(finding) && !this.#ruleIds.includes(finding.ruleId ?? ''),
    ).length;
    // A warning is no use with an error beside it, so the search for one goes on.
    if (!this.#best && this.#placed.rule.severity === 'error') this.#triesLeft = FURTHER_TRIES;
    if (collateral < (this.#best?.collateral ?? Infinity))
      this.#best = { base, twin, mutant, change, needsType, breaks, collateral };
    return true;
  }

  /** Mends what else the mutation broke, so that a server that refuses the mutant has just one reason to. */
  #mend(found: RuleCase): void {
    const mutant = this.#synthesis.repairer.repair(found.mutant, {
      tolerates: (finding) => finding.ruleId === found.breaks || !isError(finding),
      keeps: (_, findings) => this.#breach(findings)?.ruleId === found.breaks,
      budget: MUTANT_BUDGET,
    });
    this.#consider({ ...found, mutant });
  }
}
