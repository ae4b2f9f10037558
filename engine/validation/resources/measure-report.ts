import { isObject, objectsOf, type JsonObject, type JsonValue } from '../../fhir/json-value.ts';
import type { Item } from '../instance/item.ts';
import { asNumber, asText } from '../instance/scalars.ts';
import { quote, type Report } from '../report.ts';
import type { Session } from '../session.ts';
import { findCanonical } from './find-canonical.ts';

/** A report has the groups, populations and stratifiers of its Measure, and a score that suits its scoring. */
export function checkMeasureReport(measureReport: Item, session: Session, report: Report): void {
  const link = measureReport.child('measure');
  if (link?.text === undefined) return;
  const measure = findCanonical(link, 'Measure', session);
  if (measure === undefined) {
    report.unchecked(link, `the groups, because the measure ${link.text} is not available.`);
    return;
  }
  const defined = objectsOf(measure.group);
  const scoring = isObject(measure.scoring) ? objectsOf(measure.scoring.coding)[0]?.code : undefined;
  for (const group of measureReport.all('group')) {
    const definition = defined.length === 1 ? defined[0] : counterpart(group, defined, report);
    if (definition === undefined) continue;
    for (const part of ['population', 'stratifier']) {
      for (const item of group.all(part)) counterpart(item, objectsOf(definition[part]), report);
    }
    const score = group.child('measureScore');
    const value = asNumber(score?.child('value')?.value);
    if (score && (scoring === 'cohort' || measureReport.textOf('type') === 'data-collection')) {
      report.error(score, 'business-rule', 'Expected no score in a cohort measure or a data collection, got one.');
    } else if (score && scoring === 'proportion' && !score.child('code') && (value < 0 || value > 1)) {
      report.error(score, 'business-rule', `Expected a proportion from 0 to 1, got ${value}.`);
    }
  }
}

function counterpart(item: Item, definitions: JsonObject[], report: Report): JsonObject | undefined {
  const stated = codesIn(item.holder?.code);
  const found = definitions.find(({ code }) => codesIn(code).some((each) => stated.includes(each)));
  if (found === undefined && stated.length > 0 && definitions.every(({ code }) => codesIn(code).length > 0)) {
    report.error(
      item,
      'business-rule',
      `Expected a ${item.baseName} that the measure defines, got ${quote(item.holder?.code)}.`,
    );
  }
  return found;
}

function codesIn(concepts: JsonValue | undefined): string[] {
  return objectsOf(concepts).flatMap(({ coding }) =>
    objectsOf(coding).map(({ system, code }) => `${asText(system)}#${asText(code)}`),
  );
}
