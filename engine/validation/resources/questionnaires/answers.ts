import { isObject, objectsOf, stringOf, type JsonObject } from '../../../fhir/json-value.ts';
import { compareValues } from '../../conformance/ordering.ts';
import { describeCodes, membershipOf } from '../../conformance/membership.ts';
import { apparentType } from '../../conformance/targets.ts';
import { checkRegex } from '../../conformance/values.ts';
import type { Item } from '../../instance/item.ts';
import { asNumber, asText } from '../../instance/scalars.ts';
import { choiceValue, extensionValues, valuesAt } from '../../profile/element-extensions.ts';
import { quote, type Report } from '../../report.ts';
import type { Session } from '../../session.ts';
import { isSameAnswer } from './enable-when.ts';

const SDC = 'http://hl7.org/fhir/uv/sdc/StructureDefinition/sdc-questionnaire-';
const CHOICE_TYPES = ['Coding', 'string', 'integer', 'date', 'time', 'Reference'];
const ANSWER_TYPES = new Map(
  Object.entries({
    text: ['string'],
    url: ['uri'],
    choice: CHOICE_TYPES,
    'open-choice': CHOICE_TYPES,
    coding: ['Coding'],
    attachment: ['Attachment'],
    reference: ['Reference'],
    quantity: ['Quantity'],
  }),
);

/** Holds one answer's value to its question. */
export function checkAnswer(
  value: Item,
  question: JsonObject,
  questionnaire: JsonObject,
  session: Session,
  report: Report,
): void {
  const type = stringOf(question.type) ?? '';
  const takesText = type === 'open-choice' || question.answerConstraint === 'optionsOrString';
  if (value.isMalformed || value.value === undefined || type === 'question') return;
  if (!(takesText && value.type === 'string')) {
    const types = ANSWER_TYPES.get(type) ?? [type];
    if (!types.includes(value.type)) {
      report.error(value, 'structure', `Expected an answer of type ${types[0]}, got ${value.type}.`);
      return;
    }
    if (question.answerConstraint !== 'optionsOrType') checkOptions(value, question, questionnaire, session, report);
  }
  for (const regex of extensionValues(question, 'regex')) checkRegex(value, regex, session, report);
  for (const expected of brokenLimits(value, question, session)) {
    report.error(value, 'value', `Expected ${expected}, got ${quote(value.value)}.`);
  }
}

function checkOptions(
  value: Item,
  question: JsonObject,
  questionnaire: JsonObject,
  session: Session,
  report: Report,
): void {
  const options = objectsOf(question.answerOption).map((option) => choiceValue(option));
  const valueSet = stringOf(question.answerValueSet);
  const severity = question.type === 'open-choice' ? 'warning' : 'error';
  if (options.length > 0 && !options.some((option) => isSameAnswer(value.value, option))) {
    report[severity](value, 'code-invalid', `Expected one of the question's options, got ${quote(value.value)}.`);
  }
  if (valueSet === undefined) return;
  const membership = membershipOf(value, valueSet, session, questionnaire);
  if (membership?.status === 'unchecked')
    report.unchecked(value, `whether the answer is in ${valueSet}. ${membership.reason}`);
  else if (membership?.status === 'not-member') {
    report[severity](value, 'code-invalid', `Expected a code from ${valueSet}, got ${describeCodes(value, session)}.`);
  }
}

function* brokenLimits(item: Item, question: JsonObject, session: Session): Generator<string> {
  const { text, value } = item;
  const stated = (name: string): ReturnType<typeof extensionValues> => extensionValues(question, name);
  if (text !== undefined) {
    const length = [...text].length;
    if (length > asNumber(question.maxLength)) yield `at most ${asText(question.maxLength)} characters`;
    for (const least of stated('minLength')) if (length < asNumber(least)) yield `at least ${asText(least)} characters`;
  }
  for (const least of [...stated('minValue'), ...valuesAt(question, `${SDC}minQuantity`)]) {
    if ((compareValues(value, least) ?? 0) < 0) yield `at least ${quote(least)}`;
  }
  for (const most of [...stated('maxValue'), ...valuesAt(question, `${SDC}maxQuantity`)]) {
    if ((compareValues(value, most) ?? 0) > 0) yield `at most ${quote(most)}`;
  }
  const places = /\.(\d+)/.exec(asText((item.child('value') ?? item).value))?.[1]?.length ?? 0;
  for (const most of stated('maxDecimalPlaces'))
    if (places > asNumber(most)) yield `at most ${asText(most)} decimal places`;
  if (!isObject(value)) return;

  const units = item.type === 'Quantity' ? stated('questionnaire-unitOption') : [];
  if (units.length > 0 && !units.some((unit) => isSameAnswer(value, unit))) yield "one of the question's units";
  for (const valueSet of item.type === 'Quantity' ? stated('questionnaire-unitValueSet') : []) {
    if (membershipOf(item, asText(valueSet), session)?.status === 'not-member') yield `a unit from ${asText(valueSet)}`;
  }
  const mimeTypes = item.type === 'Attachment' ? stated('mimeType') : [];
  if (mimeTypes.length > 0 && !mimeTypes.includes(value.contentType ?? null))
    yield `content of type ${mimeTypes.map(asText).join(' or ')}`;
  const size = typeof value.data === 'string' ? Buffer.byteLength(value.data, 'base64') : asNumber(value.size);
  for (const most of stated('maxSize')) if (size > asNumber(most)) yield `at most ${asText(most)} bytes`;
  const targets = stated('questionnaire-referenceResource');
  const target = item.type === 'Reference' ? apparentType(item, session) : undefined;
  if (targets.length > 0 && target !== undefined && !targets.includes(target))
    yield `a reference to ${targets.map(asText).join(' or ')}`;
}
