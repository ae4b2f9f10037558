import { expect, test } from 'vitest';
import { serializeResource } from '../../../engine/fhir/serialize-resource.ts';
import { coreDefinitions } from '../../../engine/guides/core/core-definitions.ts';
import { answer, clientOf, localServer } from '../../client/local-server.ts';
import { check, fixture, op, script } from '../../suites/testscript/script-files.ts';
import { run } from './harness.ts';

const patient = {
  resourceType: 'Patient',
  id: 'a',
  meta: { versionId: '10' },
  name: [
    { family: "O'Hara", given: ['Ann', 'Bo'] },
    { family: "O'Hara", given: ['Ann'] },
  ],
  birthDate: '1980-02-29',
};
const page = (...relations: string[]) => ({
  resourceType: 'Bundle',
  type: 'searchset',
  total: 2,
  link: relations.map((relation) => ({ relation, url: 'http://a.test' })),
  entry: [{ resource: patient }],
});
const fixtures = {
  same: patient,
  // The first name matches either item, so it must leave the first to the second.
  jumbled: { resourceType: 'Patient', id: 'other', name: [{ given: ['Ann'] }, { given: ['Bo'] }] },
  tooMany: { resourceType: 'Patient', name: [{ given: ['Bo'] }, { given: ['Bo'] }] },
  invalid: { resourceType: 'Patient', gender: 'neither' },
  paged: page('first', 'next', 'last'),
  unpaged: page('first', 'last'),
};

/** Each row is an assert, and what to change in it so that it no longer holds. */
const ROWS: [object, object][] = [
  [{ response: 'okay' }, { response: 'unprocessableContent' }],
  [{ response: 'notFound', operator: 'notEquals' }, { response: 'okay' }],
  [{ responseCode: '201, 200', operator: 'in' }, { operator: 'notIn' }],
  [{ responseCode: '300', operator: 'lessThan' }, { operator: 'greaterThan' }],
  [{ contentType: 'ttl', operator: 'notEquals' }, { operator: 'equals' }],
  [{ headerField: 'ETag', value: 'W/"10"' }, { value: '10' }],
  [{ headerField: 'ETag', operator: 'contains', value: '10' }, { operator: 'notContains' }],
  [{ headerField: 'constructor', operator: 'empty' }, { operator: 'notEmpty' }],
  [{ headerField: 'X-Note', direction: 'request', value: '${family}' }, { direction: 'response' }],
  [{ requestMethod: 'get', response: 'okay', sourceId: 'read' }, { requestMethod: 'post' }],
  [{ requestURL: 'a?x=1|2', operator: 'contains' }, { requestURL: 'b?' }],
  [{ resource: 'Patient' }, { resource: 'Bundle' }],
  [{ expression: 'name.count() = 2' }, { expression: 'active = true' }],
  [{ expression: "name.family contains '${family}'", operator: 'eval' }, { expression: 'name.empty()' }],
  [{ expression: 'meta.versionId', operator: 'greaterThan', value: '9' }, { value: '10' }],
  [{ expression: 'birthDate', operator: 'lessThan', value: '${DATE, born, D, 1}' }, { value: '${DATE, born, Y, -1}' }],
  [{ path: 'fhir:Patient/fhir:name/fhir:given/@value', value: 'Ann' }, { value: 'Bo' }],
  [{ path: '/Patient/name[1]/given[2]', value: 'Bo' }, { value: 'Ann' }],
  [{ path: 'count(//given)', value: '3' }, { value: '2' }],
  [{ path: 'Patient/meta', operator: 'notEmpty' }, { path: 'Patient/address' }],
  [{ path: 'Patient/id', sourceId: 'paged', value: 'a' }, { path: '/Patient/id' }],
  [{ path: '$.name[0].given[1]', value: 'Bo' }, { path: '.name[1].given[1]' }],
  [{ path: "name[?(@.given[1] == 'Bo')].family", value: '${family}' }, { path: "name[?(@.given[1] == 'Cy')].family" }],
  [{ compareToSourceId: 'same', compareToSourceExpression: 'name.given' }, { compareToSourceId: 'jumbled' }],
  [{ compareToSourceId: 'same', compareToSourcePath: 'Patient/id', expression: 'id' }, { operator: 'notEquals' }],
  [{ minimumId: 'jumbled' }, { minimumId: 'tooMany' }],
  [{ minimumId: 'same', sourceId: 'paged' }, { minimumId: 'invalid' }],
  [{ validateProfileId: 'core' }, { sourceId: 'invalid' }],
  [{ navigationLinks: true, sourceId: 'paged' }, { sourceId: 'unpaged' }],
];

async function judge(asserts: object[], format: 'json' | 'xml' = 'json', body?: string) {
  const text = body ?? serializeResource(patient, format, coreDefinitions('4.0').model);
  const headers = { etag: 'W/"10"', 'content-type': `application/fhir+${format}; charset=utf-8` };
  const server = await localServer((_, response) => answer(response, 200, text, headers));
  const read = op('read', {
    url: 'Patient/a?x=1|2',
    accept: format,
    responseId: 'read',
    requestHeader: [{ field: 'X-Note', value: '${family}' }],
  });
  const declarations = {
    fixture: Object.keys(fixtures).map((id) => fixture(id)),
    profile: [
      { id: 'core', reference: 'http://hl7.org/fhir/StructureDefinition/Patient' },
      { id: 'absent', reference: 'http://a.test/absent' },
    ],
    variable: [
      { name: 'family', path: 'Patient/name/family', sourceId: 'same' },
      { name: 'born', expression: 'birthDate', sourceId: 'read' },
      { name: 'loop', defaultValue: '${loop}' },
    ],
  };
  const tests = asserts.map((assert) => [read, check({ contentType: format }), check(assert)]);
  const files = Object.fromEntries(Object.entries(fixtures).map(([id, resource]) => [`${id}.json`, resource]));
  return run({ ...files, 'a.json': script(tests, declarations) }, [clientOf(server.url)]);
}

test.each(['json', 'xml'] as const)(
  'every kind of assert and operator can hold and can fail, on %s',
  async (format) => {
    const holding = await judge(
      ROWS.map(([assert]) => assert),
      format,
    );
    expect(holding.results.filter(({ status }) => status !== 'pass').map(({ id, message }) => id + message)).toEqual(
      [],
    );
    const failing = await judge(
      ROWS.map(([assert, change]) => ({ ...assert, ...change })),
      format,
    );
    expect(failing.results.filter(({ status }) => status !== 'fail').map(({ id, message }) => id + message)).toEqual(
      [],
    );
    expect(failing.messages[0]).toBe('Expected the status to be 422, got 200.');
  },
);

test.each([
  [
    {
      extension: [{ url: 'http://a.test/testscript-assert-rule', extension: [{ url: 'ruleId', valueId: 'r' }] }],
      warningOnly: true,
    },
    'rule "r"',
  ],
  [{ extension: [{ url: 'http://a.test/unknown' }] }, 'http://a.test/unknown'],
  [{ response: 'okay', modifierExtension: [{ url: 'http://a.test/not' }] }, 'modifier extension'],
  [{ expression: 'id', operator: 'manualEval' }, 'a person'],
  [{}, 'nothing to check'],
  [{ validateProfileId: 'absent' }, 'is not loaded'],
  [{ expression: 'name.(' }, 'cannot be evaluated'],
  [{ path: 'Patient/[' }, 'cannot be evaluated'],
  [{ path: '$.name[?(@.given.map(x => x))]' }, 'cannot be evaluated'],
  [{ expression: 'id', operator: 'resembles', value: 'a' }, 'not an operator'],
  [{ expression: 'id', value: '${undefined}' }, 'does not define'],
  [{ expression: 'id', value: '${loop}' }, 'in terms of itself'],
  [{ expression: 'id', value: '${DATE, family, D, 1}' }, 'needs a whole date'],
])('%j is named and never passed', async (assert, reason) => {
  expect((await judge([assert])).results).toMatchObject([
    { status: 'inconclusive', message: expect.stringContaining(reason) },
  ]);
});

test('a body that is not FHIR satisfies no assert on the body, not even a negative one', async () => {
  const asserts = [
    { path: 'Patient/id', operator: 'empty' },
    { expression: 'id', operator: 'notEquals', value: 'a' },
    { minimumId: 'same' },
  ];
  expect((await judge(asserts, 'json', '<html>Oops</html>')).statuses).toEqual(['fail', 'fail', 'fail']);
});
