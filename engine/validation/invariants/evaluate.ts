import type { EvaluationOptions } from '../../fhir/fhirpath/fhirpath-engine.ts';
import { membershipOf } from '../conformance/membership.ts';
import { itemOf, type Item } from '../instance/item.ts';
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

/** Options that answer `resolve()`, `memberOf()` and `conformsTo()` from what the validator holds. */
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
  return session.fhirpath.test(expression, item, options);
}
