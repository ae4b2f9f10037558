import { elementNode } from '../../fhir/fhir-node.ts';
import type { EvaluationOptions } from '../../fhir/fhirpath/fhirpath-engine.ts';
import type { JsonValue } from '../../fhir/json-value.ts';
import { membershipOf } from '../conformance/membership.ts';
import { isInSlice } from '../conformance/named-slice.ts';
import { itemOf, type Item } from '../instance/item.ts';
import { asText } from '../instance/scalars.ts';
import { isA, type Session } from '../session.ts';

export type Verdict =
  | { outcome: 'true' }
  | { outcome: 'false' | 'empty'; detail?: string }
  | { outcome: 'unchecked'; reason: string };

interface Context {
  profile?: string;
  extension?: Item;
  /** `%resource`, where that is not the item's own. */
  resource?: Item | undefined;
}

/** Options that answer `resolve()`, `memberOf()`, `slice()` and `conformsTo()` from what the validator holds. */
export function evaluationOptions(session: Session): EvaluationOptions {
  return {
    resolve(reference) {
      const outside = session.resolveReference?.(reference);
      return outside && session.readOutside(outside);
    },
    memberOf(node, valueSet) {
      const status = membershipOf(node, valueSet, session)?.status;
      return status === 'unchecked' ? undefined : status === 'member';
    },
    inSlice(node, canonical, name) {
      const structure = session.definitions.structure(canonical);
      const item = itemOf(node);
      return structure && item && isInSlice(item, session.profiles.compile(structure), name, session);
    },
    conformsTo(node, canonical) {
      const structure = session.definitions.structure(canonical);
      const item = itemOf(node);
      if (structure === undefined || item === undefined) return undefined;
      return (
        isA(session, item.type, structure.type) && !session.trial(item, session.profiles.compile(structure)).firstError
      );
    },
  };
}

export function evaluate(
  expression: string,
  item: Item,
  session: Session,
  { profile, extension, resource }: Context,
): Verdict {
  const options = evaluationOptions(session);
  options.resource = resource ?? item.resource;
  options.rootResource = (resource ?? item).rootResource;
  options.variables = extension ? { extension } : { profile };
  return session.budget.test(expression, (milliseconds) => {
    options.milliseconds = milliseconds;
    return session.fhirpath.test(expression, item, options);
  });
}

export function matchesRegex(text: string, regex: JsonValue, session: Session): Verdict {
  return session.budget.test(asText(regex), () =>
    session.fhirpath.test('matchesFull(%regex)', elementNode(text, 'string'), { variables: { regex } }),
  );
}
