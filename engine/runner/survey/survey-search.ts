import type { Resource } from '../../fhir/json-value.ts';
import { escapeValue } from '../../search/escapes.ts';
import type { SearchValue } from '../../search/search-value.ts';
import { compileValueCriterion } from '../../search/value-criterion.ts';
import { ValueIndex } from '../../search/value-index.ts';
import type { Query } from '../../suites/step-schema.ts';
import { identityOf } from '../answer.ts';
import type { Breach, StepOutcome } from '../checks/breach.ts';
import type { TestContext } from '../run-context.ts';
import { runSearch } from '../steps/search-step.ts';
import { TestEnded } from '../test-ended.ts';
import type { Found } from './gather.ts';

/** More than any difference of time zones, which a date without a zone leaves to the server. */
const MARGIN_MS = 2 * 24 * 60 * 60 * 1000;
/** For the other types, servers may match more widely than the workbench does. */
const EXACT_TYPES = new Set(['token', 'reference', 'uri']);

function instant(milliseconds: number): string {
  return new Date(milliseconds).toISOString().replace(/\.\d+Z$/, 'Z');
}

/** A search value that any conforming server must take to match. */
function textFor(value: SearchValue, baseUrl: string): string | undefined {
  switch (value.kind) {
    case 'text':
      return escapeValue(value.text);
    case 'token':
      return value.code && [value.system, value.code].flatMap((part) => (part ? [escapeValue(part)] : [])).join('|');
    case 'reference':
      return value.url?.startsWith('#')
        ? undefined
        : value.url && escapeValue(value.url.replace(`${baseUrl}/`, '').replace(/\/_history\/.*/, ''));
    case 'date':
      if (Number.isFinite(value.low)) return `gt${instant(value.low - MARGIN_MS)}`;
      return Number.isFinite(value.high) ? `lt${instant(value.high + MARGIN_MS)}` : undefined;
    case 'amount': {
      const unit = value.system && value.code ? `|${escapeValue(value.system)}|${escapeValue(value.code)}` : '';
      return Number.isFinite(value.low) ? `gt${Math.floor(value.low) - 1}${unit}` : undefined;
    }
    case 'position':
    case 'composite':
      return undefined;
  }
}

/** Searches by a value taken from the data, and expects the resource that it came from. */
export async function surveySearch(
  type: string,
  code: string,
  found: Found[],
  context: TestContext,
): Promise<StepOutcome> {
  const { run, scope } = context;
  const { baseUrl } = run.gateway.client;
  const index = await run.once('value-index', async () => new ValueIndex(run.guide, run.validator));
  const parameter = index.catalog.of(type).get(code);
  if (!parameter) {
    throw new TestEnded(
      'inconclusive',
      'A search parameter is absent',
      `The guide does not define ${code} for ${type}.`,
    );
  }
  for (const { resource, within } of found) {
    const text = index
      .valuesOf(resource, parameter)
      .map((value) => textFor(value, baseUrl))
      .find(Boolean);
    if (!text) continue;
    scope.names.set('source', { identity: identityOf(resource) });
    const query: Query = { ...within, [code]: text };
    const accepts = compileValueCriterion({ kind: 'value', parameter, values: [text] }, { index, baseUrl });
    const judgeMatch = (match: Resource): Breach[] =>
      !EXACT_TYPES.has(parameter.type) || accepts(index.valuesOf(match, parameter))
        ? []
        : [
            {
              expected: `only matches with the ${code} searched for`,
              received: `${type}/${match.id}`,
              cause: 'a search returned a resource that does not match',
            },
          ];
    // A server may insist on other parameters beside one that the guide does not demand on its own.
    const skipOn = context.test.level === 'SHALL' ? undefined : [400];
    return runSearch({ do: 'search', type, query, finds: ['source'], skipOn }, context, judgeMatch);
  }
  const message = `None of the ${found.length} ${type} resources found has a value for ${code} to search by.`;
  throw new TestEnded('inconclusive', 'There is no data', message);
}
