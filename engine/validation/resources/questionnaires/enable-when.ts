import { isObject, objectsOf, stringOf, type JsonObject, type JsonValue } from '../../../fhir/json-value.ts';
import { compareValues } from '../../conformance/ordering.ts';
import type { Item } from '../../instance/item.ts';
import { asText } from '../../instance/scalars.ts';
import { choiceValue, valuesAt } from '../../profile/element-extensions.ts';
import type { Session } from '../../session.ts';

const ENABLE_WHEN_EXPRESSION = 'http://hl7.org/fhir/uv/sdc/StructureDefinition/sdc-questionnaire-enableWhenExpression';
const ORDERINGS = new Map([
  ['>', [1]],
  ['>=', [0, 1]],
  ['<', [-1]],
  ['<=', [-1, 0]],
]);

/** Codings are the same by system and code, whatever their displays. */
export function isSameAnswer(actual: JsonValue | undefined, expected: JsonValue | undefined): boolean {
  if (!isObject(actual) || !isObject(expected))
    return asText(actual) === asText(expected) || compareValues(actual, expected) === 0;
  if (expected.value !== undefined) return compareValues(actual, expected) === 0;
  if (expected.reference !== undefined) return actual.reference === expected.reference;
  if (expected.code === undefined) return actual.code === undefined && actual.display === expected.display;
  return actual.code === expected.code && (expected.system === undefined || actual.system === expected.system);
}

/** Whether a question under `holder` is switched on. Undefined where an expression decides, which is not evaluated. */
export function isEnabled(question: JsonObject, holder: Item, session: Session): boolean | undefined {
  if (valuesAt(question, ENABLE_WHEN_EXPRESSION).length > 0) return undefined;
  const results = objectsOf(question.enableWhen).map((condition) => {
    const answers = nearestAnswers(stringOf(condition.question), holder, session);
    const expected = choiceValue(condition, 'answer');
    if (condition.operator === 'exists') return answers.length > 0 === expected;
    if (condition.operator === '=') return answers.some((answer) => isSameAnswer(answer, expected));
    if (condition.operator === '!=') {
      // The releases disagree about an unanswered question.
      return answers.length === 0 ? undefined : answers.some((answer) => !isSameAnswer(answer, expected));
    }
    const signs = ORDERINGS.get(stringOf(condition.operator) ?? '') ?? [];
    return answers.some((answer) => signs.includes(Math.sign(compareValues(answer, expected) ?? NaN)));
  });
  const decisive = question.enableBehavior === 'any' && results.length > 0;
  if (results.includes(decisive)) return decisive;
  return results.includes(undefined) ? undefined : !decisive;
}

/** In a repeating group, a condition means the question in the same repetition. */
function nearestAnswers(linkId: string | undefined, holder: Item, session: Session): (JsonValue | undefined)[] {
  for (let scope: Item | undefined = holder; scope?.resource === holder.resource; scope = scope.parent) {
    const items = session.memo(scope, itemsByLinkId).get(linkId);
    if (items) return items.flatMap((item) => item.all('answer', 'value')).map(({ value }) => value);
  }
  return [];
}

function itemsByLinkId(scope: Item): Map<string | undefined, Item[]> {
  const items = scope.descendants(({ baseName }) => baseName === 'item' || baseName === 'answer');
  return Map.groupBy(
    items.filter(({ baseName }) => baseName === 'item'),
    (item) => item.textOf('linkId'),
  );
}
