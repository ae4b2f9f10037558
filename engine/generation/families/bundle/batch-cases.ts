import type { JsonObject } from '../../../fhir/json-value.ts';
import type { Expectation } from '../../../suites/expectation-schema.ts';
import type { Case } from '../specimens/case.ts';
import type { Specimen } from '../specimens/specimen.ts';
import { given, needsOf, unless } from '../specimens/steps.ts';
import { relabelled } from '../specimens/variants.ts';
import { answered, creating, RESPONSE, submit } from './envelope.ts';

const reading = (url: string): JsonObject => ({ request: { method: 'GET', url } });

function batchOrder(specimen: Specimen): Case {
  const entries = ['first', 'second'].map((name) => ({
    that: [{ path: 'id', equals: `\${${name}.id}`, says: `the ${name} resource is there` }],
  }));
  return {
    name: 'order',
    title: 'A batch is answered in the order of its entries',
    source: RESPONSE,
    needs: ['batch', ...needsOf(specimen, 'create', 'read')],
    steps: [
      given(specimen, 'first'),
      given(specimen, 'second'),
      submit(
        'batch',
        [reading('${first}'), reading('${second}')],
        [
          answered('batch'),
          { entries, meaning: 'the entries of a batch response are not in the order of the requests' },
        ],
      ),
    ],
  };
}

function batchIndependence(name: string, specimen: Specimen, entry: JsonObject, interaction: string): Case {
  const entries: Expectation['entries'] = [{ status: ['4xx'] }, { status: ['2xx'] }];
  return {
    name,
    title: `A failed entry of a batch does not stop a ${interaction.replace('-type', '')}`,
    source: [
      'http.html#brules',
      'A batch that was processed gives 200, whatever became of its entries, each of which has its own status.',
    ],
    needs: ['batch', ...needsOf(specimen, interaction)],
    steps: [
      ...(interaction === 'create' ? [given(specimen)] : []),
      submit(
        'batch',
        [reading(`${specimen.type}/\${unique:absent}`), entry],
        [...unless([200], ['4xx'], 'one failed entry failed the whole batch'), { entries }],
      ),
    ],
  };
}

export function* batchCases(specimens: Specimen[]): Generator<Case> {
  const [first] = specimens;
  if (first) yield batchOrder(first);
  const searched = specimens.find((specimen) => specimen.has('search-type'));
  if (searched)
    yield batchIndependence('independent-search', searched, reading(`${searched.type}?_id=\${unique}`), 'search-type');
  const created = specimens.find((specimen) => specimen.has('create'));
  if (created)
    yield batchIndependence(
      'independent-create',
      created,
      creating(relabelled(created.instance.resource, 'entry'), 'entry'),
      'create',
    );
}
