import { describe, expect, test } from 'vitest';
import { locationOf, pathOf, resourceNode } from '../../engine/fhir/fhir-node.ts';
import { FhirPathEngine } from '../../engine/fhir/fhirpath/fhirpath-engine.ts';
import { correctedExpression, INVARIANT_CORRECTIONS } from '../../engine/fhir/fhirpath/invariant-corrections.ts';
import { cloneJson } from '../../engine/fhir/json-value.ts';
import { parseJson } from '../../engine/fhir/parse-json.ts';
import { walkResource } from '../../engine/fhir/walk-resource.ts';
import { coreDefinitions } from '../../engine/guides/core/core-definitions.ts';

const engines = Object.fromEntries(
  ['4.0', '4.3', '5.0'].map((version) => [version, new FhirPathEngine(coreDefinitions(version).model)]),
);
const engine = engines['4.0'];

function frozen(value) {
  if (typeof value === 'object' && value !== null) Object.values(Object.freeze(value)).forEach(frozen);
  return value;
}

const observation = frozen(
  parseJson(`{
    "resourceType": "Observation", "id": "o", "status": "final",
    "text": {"status": "generated", "div": "<div xmlns=\\"http://www.w3.org/1999/xhtml\\" xml:lang=\\"en\\">a</div>"},
    "contained": [{"resourceType": "Patient", "id": "p", "active": true, "link": [{"other": {"reference": "#"}}],
      "name": [{"given": ["Ann", null, "Bo"], "_given": [null, {"extension": [{"url": "u", "valueCode": "c"}]}, null]}]}],
    "subject": {"reference": "#p"}, "performer": [{"reference": "https://far.test/Practitioner/1"}],
    "effectiveDateTime": "2020-03-01T00:30:00+01:00",
    "valueQuantity": {"value": 1.50, "system": "http://unitsofmeasure.org", "code": "g"}
  }`),
);
const shown = (expression, options?) =>
  engine
    .select(expression, observation, options)
    .map(({ value }) => JSON.stringify(value) ?? 'none')
    .join(' ');

test.each([
  ['Observation.status | Patient.id | Resource.id', '"final" "o"'],
  ['value.value', '1.50'],
  ['valueQuantity.code', '"g"'],
  ['status.value', '"final"'],
  ['value.value.toString()', '"1.50"'],
  ['constructor | __proto__', ''],
  ['contained.name.given', '"Ann" none "Bo"'],
  ["contained.name.given.extension('u').value", '"c"'],
  ['contained.name.given.select(hasValue())', 'true false true'],
  ['contained.name.given.where($index = 2)', '"Bo"'],
  ['text.`div`.hasValue()', 'true'],
  ['text.`div`.htmlChecks() | status.htmlChecks()', 'true false'],
  ['descendants().as(dateTime).count()', '1'],
  ['status is string', 'true'],
  ['status.ofType(string)', ''],
  ['status as String', '"final"'],
  ['value is Quantity and contained is DomainResource', 'true'],
  ['status.type().name', '"code"'],
  ['{} and false', 'false'],
  ['{} or false', ''],
  ['{} implies true', 'true'],
  ['true implies {}', ''],
  ['true xor true', 'false'],
  ['1 + 2 * 3 - -1', '8'],
  ['7 div 2 | 7 mod 2 | 7 / 2 | 1 div 0', '3 1 3.5'],
  ['0.1 + 0.2 = 0.3', 'true'],
  ['(1 | 2 | 3).aggregate($this + $total, 0)', '6'],
  ['(3 | 1 | 2).sort().tail().sum()', '5'],
  ['2.5.round() | (-4).abs() | 2.power(3)', '3 4 8'],
  ['9007199254740993L > 9007199254740992L', 'true'],
  ['value.value = 1.5 and value.value ~ 1.54', 'true'],
  ["value = 1500 'mg' and value < 1 'kg'", 'true'],
  ["value < 1 'mL'", ''],
  ["(value + 1 'g').toString()", '"2.5 \'g\'"'],
  ['1 week = 7 days', 'true'],
  ['value.lowBoundary().value | value.value.highBoundary()', '1.49500000 1.50500000'],
  ['effective = @2020-02-29T23:30:00Z', 'true'],
  ['effective > @2020-02', 'true'],
  ['effective > @2020-03', ''],
  ['effective < now()', 'true'],
  ['@2020-01-31 + 1 month', '"2020-02-29"'],
  ["@2020-01-31 + 2 'd'", '"2020-02-02"'],
  ['@2020-02.highBoundary() | @2020T.lowBoundary()', '"2020-02-29" "2020-01-01T00:00:00.000+14:00"'],
  ['@T10:00 < @T10:01', 'true'],
  ["'2020-01-01'.toDate() = @2020-01-01", 'true'],
  ["'+07'.toInteger() | 'x'.toInteger() | 'yes'.toBoolean()", '7 true'],
  ["' A  b' ~ 'a b'", 'true'],
  ["'a' & {} & 'b' | 'a' + {}", '"ab"'],
  ["'a.b'.replace('.', '$&') | 'a,b'.split(',').join('-') | 'abc'.substring(1, 1)", '"a$&b" "a-b" "b"'],
  ["'a'.encode('base64')", '"YQ=="'],
  ["status.matches('IN', 'i') and status.matchesFull('in').not()", 'true'],
  ["'12'.matches('^\\d+$') and '12'.matches('^\\\\d+$')", 'true'],
  ["status.defineVariable('s').select(%s & %ucum.length().toString())", '"final25"'],
  ["status.trace('t') /* why */ // and why", '"final"'],
  ['subject.resolve().link.other.resolve().id', '"o"'],
  ['performer.where(resolve() is Practitioner).count()', '1'],
  ['performer.resolve()', ''],
])('%s gives %s', (expression, expected) => {
  expect(shown(expression)).toBe(expected);
});

test('from R5 on, a FHIR primitive is not a FHIRPath type', () => {
  expect(engines['5.0'].select('status as String', observation)).toEqual([]);
});

test('results carry their type and place, and can be evaluated on', () => {
  const [code] = engine.select('descendants().where(url).value', observation);
  expect([code.type, locationOf(code)]).toEqual([
    'code',
    'Observation.contained[0].name[0].given[1].extension[0].valueCode',
  ]);
  expect(pathOf(code)).toEqual(['contained', 0, 'name', 0, '_given', 1, 'extension', 0, 'valueCode']);
  const values = engine.select('%context | %resource.id | %rootResource.id | %n', code, { variables: { n: [1, 2] } });
  expect(values.map(({ value }) => value)).toEqual(['c', 'p', 'o', 1, 2]);
});

test('what is remembered of one resource does not leak into the next', () => {
  const resource = cloneJson(observation);
  expect(engine.select('%resource.status', resource)[0].value).toBe('final');
  resource.status = 'amended';
  expect(engine.select('%resource.status', resource)[0].value).toBe('amended');
});

test('references resolve inside a Bundle by the rules of the specification', () => {
  const patient = (base, versionId) => ({
    fullUrl: `https://${base}.test/Patient/1`,
    resource: { resourceType: 'Patient', id: '1', meta: { versionId }, language: base + versionId },
  });
  const references = ['Patient/1', 'Patient/1/_history/2', 'https://a.test/Patient/1', 'urn:uuid:1', 'Patient/2'];
  const list = { resourceType: 'List', entry: references.map((reference) => ({ item: { reference } })) };
  const entry = [
    patient('a', '1'),
    patient('b', '1'),
    patient('b', '2'),
    { ...patient('c', '1'), fullUrl: 'urn:uuid:1' },
  ];
  const bundle = { resourceType: 'Bundle', entry: [...entry, { fullUrl: 'https://b.test/List/1', resource: list }] };
  const found = engine.select('entry.resource.entry.item.resolve().language', bundle);
  expect(found.map(({ value }) => value)).toEqual(['b1', 'b2', 'a1', 'c1']);
});

test('hooks answer resolve(), memberOf() and conformsTo()', () => {
  const options = {
    resolve: (reference) => ({ resourceType: 'Practitioner', id: reference.at(-1) }),
    memberOf: (node, url) => node.value === url,
    conformsTo: (node, url) => node.type === url,
  };
  expect(shown("performer.resolve().id | status.memberOf('final') | conformsTo('Patient')", options)).toBe(
    '"1" true false',
  );
});

test.each([
  ['performer.resolve().active', /target of https:\/\/far.test/],
  ["status.memberOf('u')", /value set u could not be decided/],
  ["conformsTo('u')", /profile u could not be decided/],
  ['contained.name.given.length() > 0', /Expected one value, but found 3/],
  ['status < 1', /cannot be compared/],
  ['%nothing', /not defined/],
  ['status.', /character 8/],
  ['1.repeat($this + 1).exists()', /limit of 50 ms/],
  ["descendants().descendants().aggregate($total & $total, 'a').exists()", /a text of more than/],
])('%s is unchecked', (expression, reason) => {
  expect(engine.test(expression, observation, { milliseconds: 50 })).toEqual({
    outcome: 'unchecked',
    reason: expect.stringMatching(reason),
  });
});

test.each([
  ["name = 'a", /never closed/],
  ['name = "a"', /Unexpected " at character 8/],
  ['name.exists() and', /expression ends/],
  ['name.exist()', /no function called exist/],
  ['name.where()', /takes 1 argument, not 0/],
  ['value is Quantiti', /no type called/],
  ["name.matches('[a')", /regular expression \[a is not valid/],
  ['('.repeat(10_000), /nested deeper/],
  [`a${'.a'.repeat(100_000)}`, /too large/],
])('expression %# does not compile', (expression, problem) => {
  expect(engine.problemWith(expression)).toMatch(problem);
});

describe('core invariants', () => {
  function invariant(version, type, key) {
    const { element } = coreDefinitions(version).structure(type).snapshot;
    return element.flatMap(({ constraint = [] }) => constraint).find((each) => each.key === key).expression;
  }
  const grams = (value) => ({ value, system: 'http://unitsofmeasure.org', code: 'g' });
  const holding = (name, value) => ({ resourceType: 'Basic', extension: [{ [`value${name}`]: value }] });
  const repeat = (when) => holding('Timing', { repeat: { offset: 1, when } });
  const period = (start, end) => holding('Period', { start, end });
  const range = (low, high) => holding('Range', { low, high });
  const reference = (content) => holding('Reference', content);
  const enableWhen = (answer) => ({
    resourceType: 'Questionnaire',
    item: [{ enableWhen: [{ operator: 'exists', ...answer }] }],
  });
  const bound = (...codes) => ({
    resourceType: 'StructureDefinition',
    differential: { element: [{ binding: { strength: 'example' }, type: codes.map((code) => ({ code })) }] },
  });
  const issues = (...all) => ({
    issues: { resourceType: 'OperationOutcome', issue: all.map((severity) => ({ severity })) },
  });
  const [day, noon, later] = ['2020-01-01', '2020-01-01T12:00:00Z', '2021'];

  const CASES = [
    ['4.0 4.3 5.0', 'Reference', 'ref-1', reference({ display: 'a' }), reference({ reference: '#a' })],
    ['4.0 4.3 5.0', 'Reference', 'ref-1', reference({ _reference: { id: 'a' } }), reference({ reference: '#' })],
    ['4.0 4.3 5.0', 'Period', 'per-1', period(day, noon), period(later, noon)],
    ['4.0 4.3 5.0', 'Range', 'rng-2', range(grams(1), grams(1)), range(grams(3), grams(1))],
    ['4.0 4.3 5.0', 'Range', 'rng-2', range({ unit: 'g' }, grams(1)), range({ ...grams(1), code: 'kg' }, grams(5))],
    ['4.0 4.3 5.0', 'Timing.repeat', 'tim-9', repeat(['AC', 'PC']), repeat(['AC', 'C'])],
    [
      '4.0 4.3 5.0',
      'Questionnaire.item.enableWhen',
      'que-7',
      enableWhen({ answerBoolean: true }),
      enableWhen({ answerString: 'a' }),
    ],
    ['4.0 4.3 5.0', 'Bundle.entry', 'bdl-8', { entry: [{ id: 'a' }] }, { entry: [{ fullUrl: 'a/_history/1' }] }],
    ['4.0 4.3 5.0', 'Observation', 'dom-3', observation, { contained: [{ resourceType: 'Patient', id: 'p' }] }],
    [
      '4.0 4.3',
      'Appointment',
      'app-4',
      { cancelationReason: {}, status: 'noshow' },
      { cancelationReason: {}, status: 'booked' },
    ],
    [
      '4.0 4.3 5.0',
      'RiskAssessment.prediction',
      'ras-2',
      { prediction: [{ id: 'a' }] },
      { prediction: [{ probabilityDecimal: 101 }] },
    ],
    [
      '4.0 4.3 5.0',
      'MedicationDispense',
      'mdd-1',
      { whenPrepared: day, whenHandedOver: noon },
      { whenPrepared: later, whenHandedOver: noon },
    ],
    [
      '4.0 4.3 5.0',
      'Task',
      'inv-1',
      { authoredOn: day, lastModified: noon },
      { authoredOn: later, lastModified: noon },
    ],
    ['5.0', 'Bundle', 'bdl-16', issues('warning', 'information'), issues('warning', 'error')],
  ].flatMap(([versions, ...rest]) => versions.split(' ').map((version) => [version, ...rest]));

  test.each(CASES)('%s %s %s holds on valid data only', (version, typePath, key, valid, invalid) => {
    const [type] = typePath.split('.');
    const expression = correctedExpression(key, invariant(version, type, key));
    const outcomeOn = (content) => {
      let focus;
      walkResource({ resourceType: type, ...content }, coreDefinitions(version).model, (node) => {
        if (node.typePath === typePath) focus ??= node;
      });
      return engines[version].test(expression, focus).outcome;
    };
    expect(outcomeOn(valid)).toBe('true');
    expect(outcomeOn(invalid)).toBe('false');
  });

  test('5.0 eld-11 compiles, and holds for an element of several types', () => {
    const expression = correctedExpression('eld-11', invariant('5.0', 'ElementDefinition', 'eld-11'));
    const [element] = engines['5.0'].select('differential.element', bound('code', 'string'));
    expect(engines['5.0'].test(expression, element).outcome).toBe('true');
  });

  test('every correction is to a published invariant that is tested here', () => {
    const published = [...CASES, ['5.0', 'ElementDefinition', 'eld-11']].map(
      ([version, typePath, key]) => `${key} ${invariant(version, typePath.split('.')[0], key)}`,
    );
    const unused = INVARIANT_CORRECTIONS.filter(
      (row) => !published.some((each) => each.startsWith(`${row.key} `) && each.includes(row.published)),
    );
    expect(unused).toEqual([]);
    expect(correctedExpression('per-1', 'start.exists()')).toBe('start.exists()');
  });

  test('dom-3 and ref-1 read a resource in proportion to its size', () => {
    const readsAt = (size) => {
      let reads = 0;
      const counted = (content) => new Proxy(content, { get: (target, key) => (reads++, target[key]) });
      const ids = Array.from({ length: size }, (_, index) => `p${index}`);
      const root = resourceNode({
        resourceType: 'List',
        contained: ids.map((id) => counted({ resourceType: 'Patient', id })),
        entry: ids.map((id) => ({ item: counted({ reference: `#${id}` }) })),
      });
      expect(engine.test(invariant('4.0', 'List', 'dom-3'), root).outcome).toBe('true');
      for (const item of engine.select('entry.item', root)) engine.test(invariant('4.0', 'Reference', 'ref-1'), item);
      return reads;
    };
    expect(readsAt(500)).toBeLessThan(11 * readsAt(50));
  });
});
