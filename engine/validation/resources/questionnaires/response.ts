import { objectsOf, stringOf, type JsonObject } from '../../../fhir/json-value.ts';
import type { Item } from '../../instance/item.ts';
import { asNumber, asText } from '../../instance/scalars.ts';
import { choiceValue, extensionValues } from '../../profile/element-extensions.ts';
import { quote, type Report } from '../../report.ts';
import type { Session } from '../../session.ts';
import { findCanonical } from '../find-canonical.ts';
import { checkAnswer } from './answers.ts';
import { isEnabled, isSameAnswer } from './enable-when.ts';

interface Form {
  questionnaire: JsonObject;
  /** Until a response is complete, a missing answer is no fault. */
  isComplete: boolean;
  session: Session;
  report: Report;
}

export function checkQuestionnaireResponse(response: Item, session: Session, report: Report): void {
  const link = response.child('questionnaire');
  if (link?.text === undefined) return;
  const questionnaire = findCanonical(link, 'Questionnaire', session);
  if (questionnaire === undefined) {
    report.unchecked(link, `the answers, because the questionnaire ${link.text} is not available.`);
    return;
  }
  const isComplete = response.textOf('status') === 'completed' || response.textOf('status') === 'amended';
  checkItems(response, objectsOf(questionnaire.item), { questionnaire, isComplete, session, report });
}

function checkItems(holder: Item, questions: JsonObject[], form: Form): void {
  const { report } = form;
  const items = holder.all('item');
  const ranks = new Map(questions.map((question, rank) => [stringOf(question.linkId), rank]));
  let latest = 0;
  for (const item of items) {
    const rank = ranks.get(item.textOf('linkId'));
    if (rank === undefined) {
      report.error(
        item,
        'structure',
        `Expected a linkId that the questionnaire has at this level, got ${quote(item.textOf('linkId'))}.`,
      );
    } else if (rank < latest) {
      report.error(
        item,
        'structure',
        `Expected the questionnaire's order, got ${quote(item.textOf('linkId'))} too late.`,
      );
    } else {
      latest = rank;
    }
  }
  const byLinkId = Map.groupBy(items, (item) => item.textOf('linkId'));
  for (const question of questions)
    checkQuestion(holder, byLinkId.get(stringOf(question.linkId)) ?? [], question, form);
}

function checkQuestion(holder: Item, items: Item[], question: JsonObject, form: Form): void {
  const { report } = form;
  const name = quote(question.linkId);
  const isGroup = question.type === 'group';
  const given = isGroup ? items : items.flatMap((item) => item.all('answer'));
  const enabled = isEnabled(question, holder, form.session);
  const [first] = items;
  const fault = (message: string): void => report.error(first ?? holder, 'structure', message);
  const lack = (message: string): void =>
    report[form.isComplete ? 'error' : 'warning'](first ?? holder, 'required', message);

  if (enabled === true && question.required === true && given.length === 0)
    lack(`Expected a response to the required item ${name}, got none.`);
  if (enabled === false && first?.descendants().some(({ baseName }) => baseName === 'answer')) {
    report[form.isComplete ? 'error' : 'warning'](
      first,
      'structure',
      `Expected no answer to ${name}, which is not enabled, got one.`,
    );
  }
  const [least] = extensionValues(question, 'questionnaire-minOccurs');
  const most =
    question.repeats === true ? asNumber(extensionValues(question, 'questionnaire-maxOccurs')[0] ?? Infinity) : 1;
  if (given.length > most) fault(`Expected at most ${most} responses to ${name}, got ${given.length}.`);
  else if (!isGroup && items.length > 1)
    fault(`Expected the answers to ${name} in one item, got ${items.length} items.`);
  if (given.length > 0 && given.length < asNumber(least))
    lack(`Expected at least ${asText(least)} responses to ${name}, got ${given.length}.`);
  for (const item of items) checkItem(item, question, form);
}

function checkItem(item: Item, question: JsonObject, form: Form): void {
  const { report } = form;
  const answers = item.all('answer');
  const text = item.textOf('text');
  if (text !== undefined && typeof question.text === 'string' && text !== question.text) {
    report.warning(item, 'invalid', `Expected the question's text, ${quote(question.text)}, got ${quote(text)}.`);
  }
  if (question.type === 'group' || question.type === 'display') {
    if (answers.length > 0)
      report.error(item, 'structure', `Expected no answer to an item of type ${question.type}, got one.`);
    checkItems(item, objectsOf(question.item), form);
    return;
  }
  if (item.child('item'))
    report.error(item, 'structure', "Expected a question's nested items inside its answers, got them beside them.");
  const exclusive = objectsOf(question.answerOption).filter((option) =>
    extensionValues(option, 'questionnaire-optionExclusive').includes(true),
  );
  for (const answer of answers) {
    const value = answer.child('value');
    if (value) checkAnswer(value, question, form.questionnaire, form.session, report);
    if (answers.length > 1 && exclusive.some((option) => isSameAnswer(value?.value, choiceValue(option)))) {
      report.error(
        answer,
        'invalid',
        `Expected the exclusive option ${quote(value?.value)} alone, got ${answers.length} answers.`,
      );
    }
    checkItems(answer, objectsOf(question.item), form);
  }
}
