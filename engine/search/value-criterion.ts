import type { SearchParameter } from '../guides/conformance-types.ts';
import type { Terminology } from '../guides/terminology/terminology.ts';
import { splitUnescaped, unescapeValue } from './escapes.ts';
import { numberTest, quantityTest } from './matching/amounts.ts';
import { dateTest } from './matching/dates.ts';
import { nearTest } from './matching/positions.ts';
import { referenceIdentifierTest, referenceTest } from './matching/references.ts';
import { fullTextTest, stringTest, uriTest } from './matching/texts.ts';
import { identifierOfTypeTest, tokenTest, tokenTextTest } from './matching/tokens.ts';
import type { ValueCriterion } from './query.ts';
import { malformedValue, SearchError } from './search-error.ts';
import type { SearchValue, ValueTest } from './search-value.ts';
import type { ValueIndex } from './value-index.ts';

interface Setting {
  index: ValueIndex;
  baseUrl: string;
}

/** `:not` and `:not-in` deny the whole element, so a resource with no value at all matches them. */
const NEGATED = new Map([
  ['not', undefined],
  ['not-in', 'in'],
]);

/** Judges all that the criterion's parameter finds in one resource. Throws `SearchError` for a bad value or modifier. */
export function compileValueCriterion(criterion: ValueCriterion, setting: Setting): (found: SearchValue[]) => boolean {
  const { parameter, modifier, values } = criterion;
  if (modifier === 'missing') {
    const malformed = values.find((value) => value !== 'true' && value !== 'false');
    if (malformed !== undefined) throw malformedValue(malformed, 'true or false with :missing');
    return (found) => values.includes(String(found.length === 0));
  }
  const isNegated = parameter.type === 'token' && NEGATED.has(modifier ?? '');
  const tests = values.map((text) => {
    const test = valueTest(parameter, isNegated ? NEGATED.get(modifier ?? '') : modifier, text, setting);
    if (test) return test;
    const problem = `The modifier :${modifier} is not supported on the ${parameter.type} parameter ${parameter.code}.`;
    throw new SearchError('not-supported', problem, 'Remove it.');
  });
  return (found) => tests.some((test) => found.some(test)) !== isNegated;
}

function valueTest(
  parameter: SearchParameter,
  modifier: string | undefined,
  text: string,
  setting: Setting,
): ValueTest | undefined {
  const { index, baseUrl } = setting;
  const isPlain = modifier === undefined;
  switch (parameter.type) {
    case 'string':
      return stringTest(unescapeValue(text), modifier);
    case 'uri':
      return uriTest(unescapeValue(text), modifier);
    case 'token':
      return modifiedTokenTest(text, modifier, index.terminology);
    case 'reference':
      if (modifier === 'identifier') return referenceIdentifierTest(text);
      return isPlain || index.catalog.isResourceType(modifier)
        ? referenceTest(unescapeValue(text), baseUrl, modifier)
        : undefined;
    case 'date':
      return isPlain ? dateTest(text) : undefined;
    case 'number':
      return isPlain ? numberTest(text) : undefined;
    case 'quantity':
      return isPlain ? quantityTest(text) : undefined;
    case 'composite':
      return isPlain ? compositeTest(parameter, text, setting) : undefined;
    case 'special':
      if (!isPlain) return undefined;
      return parameter.code === 'near' ? nearTest(text) : fullTextTest(unescapeValue(text));
  }
}

function compositeTest(parameter: SearchParameter, text: string, setting: Setting): ValueTest {
  const components = setting.index.catalog.componentsOf(parameter);
  const parts = splitUnescaped(text, '$');
  if (parts.length !== components.length) throw malformedValue(text, `${components.length} values joined by $`);
  const tests = components.map((component, at) => valueTest(component, undefined, parts[at] ?? '', setting));
  return (value) => value.kind === 'composite' && tests.every((test, at) => test && value.components[at]?.some(test));
}

function modifiedTokenTest(
  text: string,
  modifier: string | undefined,
  terminology: Terminology,
): ValueTest | undefined {
  switch (modifier) {
    case undefined:
      return tokenTest(text);
    case 'text':
      return tokenTextTest(text, 'text');
    case 'code-text':
      return tokenTextTest(text, 'code');
    case 'of-type':
      return identifierOfTypeTest(text);
    case 'in':
      return membershipTest(unescapeValue(text), terminology);
    case 'above':
    case 'below':
      return subsumptionTest(text, modifier, terminology);
    default:
      return undefined;
  }
}

function membershipTest(valueSet: string, terminology: Terminology): ValueTest {
  const { codes, complete, reason } = terminology.expand(valueSet);
  if (!complete) {
    const problem = `The value set ${valueSet} cannot be expanded (${reason}).`;
    throw new SearchError('not-supported', problem, 'List the codes instead.');
  }
  const members = new Set(codes.map(({ system, code }) => `${system}|${code}`));
  return (value) => value.kind === 'token' && members.has(`${value.system}|${value.code}`);
}

function subsumptionTest(text: string, direction: 'above' | 'below', terminology: Terminology): ValueTest {
  const [system, code] = splitUnescaped(text, '|').map(unescapeValue);
  if (!system || !code) throw malformedValue(text, `system|code with :${direction}`);
  return (value) => {
    if (value.kind !== 'token' || value.system !== system || value.code === undefined) return false;
    const [ancestor, descendant] = direction === 'below' ? [code, value.code] : [value.code, code];
    const answer = ancestor === descendant || terminology.subsumes(system, ancestor, descendant);
    if (answer !== undefined) return answer;
    throw new SearchError('not-supported', `The hierarchy of ${system} is not known.`, 'List the codes instead.');
  };
}
