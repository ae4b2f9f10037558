import { compileRegex, RegexError } from '../../../fhir/regex.ts';
import type { Item } from '../../instance/item.ts';
import { asNumber, asText } from '../../instance/scalars.ts';
import { quote, type Report } from '../../report.ts';
import type { Session } from '../../session.ts';

export function checkCodeSystem(codeSystem: Item, session: Session, report: Report): void {
  const concepts = codeSystem
    .descendants(({ baseName }) => baseName === 'concept')
    .filter(({ baseName }) => baseName === 'concept');
  const [content, count] = [codeSystem.textOf('content'), codeSystem.child('count')];
  if (count && content === 'complete' && concepts.length > 0 && asNumber(count.value) !== concepts.length) {
    report.error(
      count,
      'business-rule',
      `Expected the number of concepts, ${concepts.length}, got ${asText(count.value)}.`,
    );
  }
  const supplemented = codeSystem.textOf('supplements');
  if (supplemented !== undefined && content !== 'supplement') {
    report.error(
      codeSystem,
      'business-rule',
      `Expected the content "supplement" where supplements is set, got ${quote(content)}.`,
    );
  } else if (supplemented === undefined && content === 'supplement') {
    report.error(codeSystem, 'required', 'Expected a supplement to name its code system in supplements, got none.');
  }
  const types = new Map(
    codeSystem.all('property').map((property) => [property.textOf('code'), property.textOf('type')]),
  );
  for (const concept of concepts) {
    if (supplemented !== undefined) checkCodeIn(supplemented, undefined, concept.child('code'), session, report);
    for (const property of concept.all('property')) {
      const [code, actual] = [property.textOf('code'), property.child('value')?.type];
      const declared = types.get(code);
      if (declared === undefined)
        report.warning(property, 'business-rule', `Expected a declared property, got ${quote(code)}.`);
      else if (actual !== undefined && actual !== declared) {
        report.error(
          property,
          'business-rule',
          `Expected a value of type ${declared} for ${quote(code)}, got ${actual}.`,
        );
      }
    }
  }
}

export function checkValueSet(valueSet: Item, session: Session, report: Report): void {
  for (const part of [...valueSet.all('compose', 'include'), ...valueSet.all('compose', 'exclude')]) {
    const system = part.child('system');
    if (system?.text === undefined) continue;
    const fault = session.systemUrls.faultIn(system.text);
    if (fault) report.error(system, 'code-invalid', fault.message);
    for (const code of part.all('concept', 'code'))
      checkCodeIn(system.text, part.textOf('version'), code, session, report);
    for (const filter of part.all('filter')) {
      checkFilterValue(filter, report);
      const isHierarchical = ['is-a', 'descendent-of', 'is-not-a', 'generalizes'].includes(filter.textOf('op') ?? '');
      if (isHierarchical && filter.textOf('property') === 'concept')
        checkCodeIn(system.text, part.textOf('version'), filter.child('value'), session, report);
    }
  }
}

function checkFilterValue(filter: Item, report: Report): void {
  const [operator, value] = [filter.textOf('op'), filter.textOf('value')];
  if (value === undefined) return;
  if (operator === 'exists' && value !== 'true' && value !== 'false')
    report.error(filter, 'value', `Expected true or false for the operator "exists", got ${quote(value)}.`);
  try {
    if (operator === 'regex') compileRegex(value);
  } catch (error) {
    if (!(error instanceof RegexError)) throw error;
    report.error(filter, 'value', error.problem);
  }
}

export function checkConceptMap(map: Item, session: Session, report: Report): void {
  for (const group of map.all('group')) {
    const sides = { source: group.all('element', 'code'), target: group.all('element', 'target', 'code') };
    for (const [side, codes] of Object.entries(sides)) {
      const system = group.textOf(side);
      if (system !== undefined)
        for (const code of codes) checkCodeIn(system, group.textOf(`${side}Version`), code, session, report);
    }
  }
}

function checkCodeIn(
  canonical: string,
  statedVersion: string | undefined,
  code: Item | undefined,
  session: Session,
  report: Report,
): void {
  if (code?.text === undefined) return;
  const [system = '', version = statedVersion] = canonical.split('|');
  if (
    session.terminology.checkInSystem({ system, code: code.text, ...(version && { version }) }).status === 'not-member'
  ) {
    report.error(code, 'code-invalid', `Expected a code that ${system} defines, got ${quote(code.text)}.`);
  }
}
