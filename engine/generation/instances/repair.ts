import { isError } from '../../validation/finding.ts';
import type { Finding } from '../../validation/finding.ts';
import type { Solver } from '../invariants/solver.ts';
import type { Builder } from './builder.ts';
import { codedAs } from './codes.ts';
import { linkedToContained } from './contained.ts';
import type { Judge } from './judge.ts';
import {
  addressOf,
  bindingsOf,
  lineOf,
  mapParts,
  partAt,
  partsIn,
  pinnedAddresses,
  removedAt,
  replacedAt,
} from './part.ts';
import type { Address, Part } from './part.ts';
import { NO_INFORMATION, plainPrimitive } from './plain-values.ts';
import { inDemandedForm } from './reference-forms.ts';
import { withRoomIn } from './routes.ts';

export interface RepairGoal {
  /** Findings that are no problem. */
  tolerates?: (finding: Finding) => boolean;
  /** What must stay true of the instance. */
  keeps?: (root: Part, findings: Finding[]) => boolean;
  /** How many candidates may be tried. */
  budget?: number;
}

const DEFAULT_BUDGET = 400;
const FIXES_PER_PROBLEM = 180;
/** How often a fix may trade one problem for another. */
const SIDE_STEPS = 3;
/** It asks for a narrative, which servers write for themselves. */
const NARRATIVE_WARNING = 'dom-6';

function ruleNameOf({ ruleId = '' }: Finding): string {
  return ruleId.slice(ruleId.lastIndexOf('/') + 1);
}

/** A condition in a Questionnaire must be on another of its items. */
function withQuestion(root: Part, builder: Builder): Part {
  const slot = root.shape.child('item');
  if (!slot) return root;
  const linkId = 'condition';
  const item = builder.make(root, slot, { given: { linkId, type: 'boolean' } });
  const linked = mapParts(root, (part) => (part.slot.name === 'question' ? { ...part, value: linkId } : part));
  return { ...linked, parts: [item, ...linked.parts] };
}

/** Mends what the validator finds wrong with an instance, by a bounded greedy search. */
export class Repairer {
  readonly #builder: Builder;
  readonly #solver: Solver;
  readonly #judge: Judge;
  /** Warnings that a whole search failed to mend, which are not worth another. */
  readonly #stubborn = new Set<string | undefined>();

  constructor(builder: Builder, solver: Solver, judge: Judge) {
    this.#builder = builder;
    this.#solver = solver;
    this.#judge = judge;
  }

  /** The best instance found, which may still have errors. */
  repair(start: Part, { tolerates, keeps, budget = DEFAULT_BUDGET }: RepairGoal = {}): Part {
    const problemsOf = (root: Part): Finding[] =>
      this.#judge.findings(root).filter((finding) => this.#isProblem(finding) && !tolerates?.(finding));
    const costOf = (root: Part): number => problemsOf(root).reduce((sum, each) => sum + (isError(each) ? 10 : 1), 0);
    const pins = pinnedAddresses(start).length;
    let [current, best, left, sideSteps] = [start, start, budget, SIDE_STEPS];

    const improved = (): Part | undefined => {
      let sideStep: Part | undefined;
      for (const problem of problemsOf(current)) {
        for (const fix of this.#fixes(current, problem).take(FIXES_PER_PROBLEM)) {
          if (left-- <= 0) return undefined;
          if (pins > 0 && pinnedAddresses(fix).length < pins) continue;
          if (keeps && !keeps(fix, this.#judge.findings(fix))) continue;
          if (costOf(fix) < costOf(current)) return fix;
          const isMended = problemsOf(fix).every((each) => each.message !== problem.message);
          if (isMended && isError(problem) && (!sideStep || costOf(fix) < costOf(sideStep))) sideStep = fix;
        }
        if (!isError(problem) && !keeps && pins === 0) this.#stubborn.add(problem.ruleId);
      }
      return sideSteps-- > 0 ? sideStep : undefined;
    };

    while (costOf(current) > 0) {
      const next = improved();
      if (!next) break;
      current = next;
      if (costOf(current) < costOf(best)) best = current;
    }
    return best;
  }

  #isProblem(finding: Finding): boolean {
    if (isError(finding)) return true;
    const isAdvice = finding.severity === 'warning' && finding.ruleId !== undefined;
    return isAdvice && ruleNameOf(finding) !== NARRATIVE_WARNING && !this.#stubborn.has(finding.ruleId);
  }

  *#fixes(root: Part, problem: Finding): Generator<Part> {
    const address = addressOf(root, problem.path);
    const name = ruleNameOf(problem);
    const line = lineOf(root, address);
    const depth = line.findLastIndex(({ shape }) => shape.invariant(name));
    const holder = line[depth];
    if (holder) {
      const mended =
        name === 'dom-3'
          ? linkedToContained(holder, this.#builder)
          : this.#solver.solutions(
              holder,
              name,
              true,
              line.findLast(({ shape }, at) => at <= depth && shape.isResource),
            );
      for (const part of mended.take(FIXES_PER_PROBLEM - 20)) yield replacedAt(root, address.slice(0, depth), part);
    }
    if (!isError(problem)) return;
    const part = partAt(root, address);
    if (line.some(({ slot }) => slot.name === 'enableWhen')) yield withQuestion(root, this.#builder);
    yield* inDemandedForm(root, address, this.#builder);
    if (name === 'min') {
      yield replacedAt(root, address, this.#builder.complete(part));
      // Another profile may apply besides the instance's own, as a vital sign's does.
      const { slot, type } = part.shape.property(/(\w+)(\[x\])?\/min$/.exec(problem.ruleId ?? '')?.[1] ?? '') ?? {};
      const roomy = slot && withRoomIn(part, slot);
      if (roomy) yield replacedAt(root, address, this.#builder.add(roomy, slot, { type }));
    }
    if (name === 'min' || name === 'max') {
      for (const [index, { slot }] of part.parts.entries()) {
        if (problem.ruleId?.includes(`.${slot.name}`)) yield* this.#alternatives(root, [...address, index]).take(8);
      }
    }
    for (let length = address.length; length > 0; length--) {
      yield* this.#alternatives(root, address.slice(0, length)).take(8);
    }
  }

  /** The instance without the part, or with another value in its place. */
  *#alternatives(root: Part, address: Address): Generator<Part> {
    const builder = this.#builder;
    const part = partAt(root, address);
    const parent = partAt(root, address.slice(0, -1));
    const put = (next: Part): Part => replacedAt(root, address, { ...next, pinned: part.pinned });
    if (partsIn(parent, part.slot).length > part.slot.min) yield removedAt(root, address);
    const { type, profile } = part.shape;
    for (const { slot, ...recipe } of part.pinned ? [{ slot: part.slot, type, profile }] : builder.places(part.slot)) {
      yield put(builder.make({ ...parent, hint: undefined }, slot, recipe));
    }
    if (part.shape.isPrimitive && part.shape.fixed === undefined) {
      const value = part.slot.name === 'id' ? '${uuid:id}' : plainPrimitive(part.shape.type, part.slot.name);
      yield put({ ...part, value });
    }
    const bindings = bindingsOf(part);
    // Two bindings may each need a coding of their own.
    const codings = part.shape.type === 'CodeableConcept' ? part.shape.child('coding') : undefined;
    for (const { valueSet } of codings ? bindings.slice(1) : []) {
      const [coding] = builder.sources.codes.membersOf(valueSet);
      if (codings && coding) yield put(builder.add(part, codings, { given: codedAs('Coding', coding) }));
    }
    const vague = bindings.length > 0 && bindings[0]?.strength !== 'required' ? [NO_INFORMATION] : [];
    for (const coding of [...builder.sources.codes.options(bindings).take(3), ...vague]) {
      yield put(builder.refilled(part, codedAs(part.shape.type, coding)));
    }
  }
}
