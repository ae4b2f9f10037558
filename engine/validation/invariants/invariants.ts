import { correctedExpression } from '../../fhir/fhirpath/invariant-corrections.ts';
import type { Constraint } from '../../guides/conformance-types.ts';
import type { Item } from '../instance/item.ts';
import type { ProfileNode } from '../profile/profile-node.ts';
import type { Report } from '../report.ts';
import { coreElementOf, type Session } from '../session.ts';
import { evaluate, type Verdict } from './evaluate.ts';
import { NATIVE_INVARIANTS } from './native-invariants.ts';

type Test = (item: Item, session: Session) => Verdict;

const HOLDS: Verdict = { outcome: 'true' };

/** Chooses once how each invariant is tested. */
export class Invariants {
  /** The expressions that have used up their time on some resource. */
  readonly runaways = new Set<string>();
  readonly #tests = new Map<ProfileNode, { invariant: Constraint; test: Test }[]>();

  check(item: Item, node: ProfileNode, session: Session, report: Report): void {
    let tests = this.#tests.get(node);
    if (tests === undefined) {
      tests = node.invariants.map((invariant) => ({ invariant, test: testFor(invariant, item, node, session) }));
      this.#tests.set(node, tests);
    }
    for (const { invariant, test } of tests) {
      const verdict = test(item, session);
      if (verdict.outcome === 'true') continue;
      const { key, human, expression, severity } = invariant;
      if (verdict.outcome === 'unchecked') {
        report.unchecked(item, `the invariant ${key}. ${verdict.reason}`, node.rule(key));
      } else {
        const message = `Expected ${key} to hold, and it does not: ${human ?? expression}${verdict.detail ? ` (${verdict.detail})` : ''}`;
        report[severity === 'warning' ? 'warning' : 'error'](item, 'invariant', message, node.rule(key));
      }
    }
  }
}

function testFor({ key, expression }: Constraint, item: Item, node: ProfileNode, session: Session): Test {
  const states = (other: ProfileNode | undefined): boolean =>
    other?.invariants.some((each) => each.key === key) === true;
  const isOfType = states(session.profiles.coreType(item.type));
  const isCore =
    isOfType || states(coreElementOf(item, session)) || states(session.profiles.coreElement(item.typePath));
  // A snapshot may copy a nested resource's own invariants onto the element that holds it, where %resource differs.
  if (item.kind === 'resource' && node.parent && (isOfType || states(node.typeProfile(item.type)))) return () => HOLDS;

  const native = isCore ? NATIVE_INVARIANTS.get(key) : undefined;
  if (native) {
    return (each, within) => {
      const detail = native(each, within);
      return detail === undefined ? HOLDS : { outcome: 'false', detail };
    };
  }
  if (expression === undefined) return () => ({ outcome: 'unchecked', reason: 'It has no FHIRPath expression.' });
  const corrected = correctedExpression(key, expression);
  return (each, within) => {
    const holder = each.kind === 'resource' && node.parent ? each.parent?.resource : undefined;
    const verdict = evaluate(corrected, each, within, { profile: node.structure.url, resource: holder });
    // Many core invariants come out empty where they do not apply. A guide's must come out true.
    return isCore && verdict.outcome === 'empty' ? HOLDS : verdict;
  };
}
