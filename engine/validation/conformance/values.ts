import { listOf, objectsOf, stringOf, type JsonValue } from '../../fhir/json-value.ts';
import { splitCanonical } from '../../guides/canonical.ts';
import type { Item } from '../instance/item.ts';
import { asNumber, asText } from '../instance/scalars.ts';
import { matchesRegex } from '../invariants/evaluate.ts';
import { extensionValues, laterProperty } from '../profile/element-extensions.ts';
import type { ProfileNode } from '../profile/profile-node.ts';
import { quote, type Report } from '../report.ts';
import type { Session } from '../session.ts';
import { checkLimit } from './limits.ts';
import { equalsFixed, matchesPattern } from './value-matching.ts';

export function checkValue(item: Item, node: ProfileNode, session: Session, report: Report): void {
  const { fixed, pattern, minValue, maxValue } = node;
  if (fixed && !equalsFixed(item.value, fixed.value)) {
    report.error(
      item,
      'value',
      `Expected exactly ${quote(fixed.value)}, got ${quote(item.value)}.`,
      node.rule('fixed'),
    );
  } else if (
    fixed &&
    item.kind === 'primitive' &&
    item.child('extension') &&
    node.element[`_fixed${fixed.type}`] === undefined
  ) {
    report.error(item, 'value', `Expected exactly ${quote(fixed.value)}, got it with extensions.`, node.rule('fixed'));
  } else if (pattern && !matchesPattern(item.value, pattern.value)) {
    const message = `Expected a value that matches ${quote(pattern.value)}, got ${quote(item.value)}.`;
    report.error(item, 'value', message, node.rule('pattern'));
  } else {
    item.prescribed ??= (fixed ?? pattern)?.value;
  }
  checkSize(item, node, report);
  if (minValue) checkLimit(item, minValue, 'min-value', node, report);
  if (maxValue) checkLimit(item, maxValue, 'max-value', node, report);
  if (item.kind !== 'primitive') checkDecimalPlaces(item.child('value'), node, report);
  else if (item.value === undefined) checkAbsentValue(item, node, report);
  else checkText(item, asText(item.value), node, session, report);
}

function checkText(item: Item, text: string, node: ProfileNode, session: Session, report: Report): void {
  const { element } = node;
  const [minLength] = extensionValues(element, 'minLength');
  if (element.maxLength !== undefined && text.length > element.maxLength && [...text].length > element.maxLength) {
    const message = `Expected at most ${element.maxLength} characters, got ${[...text].length}.`;
    report.error(item, 'too-long', message, node.rule('max-length'));
  }
  if (typeof minLength === 'number' && [...text].length < minLength) {
    report.error(item, 'value', `Expected at least ${minLength} characters, got ${[...text].length}.`);
  }
  checkDecimalPlaces(item, node, report);
  // The core types' own formats are checked natively.
  if (node.isCore || element.base?.path === `${item.type}.value`) return;
  const ownType = node.types.find(({ code }) => code === item.type)?.definition;
  for (const regex of [element, ownType].flatMap((holder) => extensionValues(holder, 'regex')))
    checkRegex(item, regex, session, report);
}

export function checkRegex(item: Item, regex: JsonValue, session: Session, report: Report): void {
  if (item.kind !== 'primitive') return;
  const text = asText(item.value);
  const verdict = matchesRegex(text, regex, session);
  if (verdict.outcome === 'unchecked') {
    report.unchecked(item, `the regular expression ${asText(regex)}. ${verdict.reason}`);
  } else if (verdict.outcome === 'false') {
    const message = `Expected a value that matches the regular expression ${asText(regex)}, got ${quote(text)}.`;
    report.error(item, 'value', message);
  }
}

function checkSize(item: Item, node: ProfileNode, report: Report): void {
  if (item.type !== 'Attachment' && item.type !== 'base64Binary') return;
  const data = item.text ?? item.textOf('data');
  const size = data === undefined ? asNumber(item.child('size')?.value) : Buffer.byteLength(data, 'base64');
  for (const most of extensionValues(node.element, 'maxSize')) {
    if (size > asNumber(most)) report.error(item, 'too-long', `Expected at most ${asText(most)} bytes, got ${size}.`);
  }
}

function checkDecimalPlaces(item: Item | undefined, node: ProfileNode, report: Report): void {
  if (item?.type !== 'decimal') return;
  const [most] = extensionValues(node.element, 'maxDecimalPlaces');
  const places = /\.(\d+)/.exec(asText(item.value))?.[1]?.length ?? 0;
  if (typeof most === 'number' && places > most) {
    report.error(item, 'value', `Expected at most ${most} decimal places, got ${places}.`);
  }
}

function checkAbsentValue(item: Item, node: ProfileNode, report: Report): void {
  if (laterProperty(node.element, 'mustHaveValue').includes(true)) {
    report.error(item, 'required', `Expected a value for ${node.name}, got only extensions.`);
    return;
  }
  const alternatives = laterProperty(node.element, 'valueAlternatives').map((each) => splitCanonical(asText(each)).url);
  const present = objectsOf(item.sibling?.extension).flatMap(({ url }) => listOf(stringOf(url)));
  if (alternatives.length > 0 && !alternatives.some((url) => present.includes(url))) {
    const message = `Expected a value or the extension ${alternatives.join(' or ')}, got only ${present.join(', ')}.`;
    report.error(item, 'required', message);
  }
}
