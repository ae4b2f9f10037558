import { isDeepStrictEqual } from 'node:util';
import * as fc from 'fast-check';
import { expect, test } from 'vitest';
import { decodeText } from '../../engine/fhir/decode-text.ts';
import { FhirPathEngine } from '../../engine/fhir/fhirpath/fhirpath-engine.ts';
import { FormatError } from '../../engine/fhir/format-error.ts';
import { numberFrom } from '../../engine/fhir/json-value.ts';
import { parseJson } from '../../engine/fhir/parse-json.ts';
import { parseResource } from '../../engine/fhir/parse-resource.ts';
import { serializeResource } from '../../engine/fhir/serialize-resource.ts';
import { StrictJsonReader } from '../../engine/fhir/strict-json-reader.ts';
import { readAnyXml } from '../../engine/fhir/xml/read-any-xml.ts';
import { readPlainXml } from '../../engine/fhir/xml/read-plain-xml.ts';
import { coreDefinitions } from '../../engine/guides/core/core-definitions.ts';
import { definitionExamples, instanceExamples } from './hl7-examples.ts';

const seed = Number(process.env.TEST_SEED ?? 1);
const r4 = coreDefinitions('4.0').model;

const text = fc.string({
  unit: fc.constantFrom(...'a <>&"\'\t\r\né😀', '&amp;', ']]>', '${a}'),
  minLength: 1,
  maxLength: 6,
});
const decimal = fc.constantFrom('1.50', '0.1', '1e3', '-0.0', '100', '1.000000000000000000001').map(numberFrom);
const div = fc
  .constantFrom('a &amp; b', '<p>\n é<br/></p>', '<!-- c -->&#160;')
  .map((content) => `<div xmlns="http://www.w3.org/1999/xhtml">${content}</div>`);

function primitive(type) {
  if (type === 'boolean') return fc.boolean();
  if (type === 'decimal') return decimal;
  if (type === 'xhtml') return div;
  return /^(integer|positiveInt|unsignedInt)$/.test(type) ? fc.integer() : text;
}

/** Any shape that the model allows. */
function resources(model, depth = 3) {
  return fc
    .constantFrom(...model.resourceTypes)
    .chain((type) => objects(model, type, depth).map((content) => ({ resourceType: type, ...content })));
}

function objects(model, typePath, depth) {
  const elements = [...model.childrenOf(typePath).values()].filter(({ type }) => depth > 0 || model.isPrimitive(type));
  return fc
    .uniqueArray(fc.constantFrom(...elements), { minLength: 1, maxLength: 4, selector: ({ baseName }) => baseName })
    .chain((chosen) => fc.tuple(...chosen.map((element) => properties(model, element, depth - 1))))
    .map((parts) => Object.assign({}, ...parts));
}

function properties(model, { name, type, typePath, repeats, isXmlAttribute }, depth) {
  let halves;
  if (type === 'Resource') halves = fc.tuple(resources(model, depth), fc.constant(null));
  else if (!model.isPrimitive(type)) halves = fc.tuple(objects(model, typePath, depth), fc.constant(null));
  else if (isXmlAttribute || type === 'xhtml' || depth < 0) halves = fc.tuple(primitive(type), fc.constant(null));
  else halves = fc.tuple(fc.option(primitive(type), { freq: 4 }), fc.option(objects(model, type, depth), { freq: 2 }));
  const occurrence = halves.filter((pair) => pair.some((half) => half !== null));
  return fc.array(occurrence, { minLength: 1, maxLength: repeats ? 3 : 1 }).map((occurrences) => {
    const columns = [name, `_${name}`].map((key, index) => [key, occurrences.map((pair) => pair[index])]);
    const filled = columns.filter(([, items]) => items.some((item) => item !== null));
    return Object.fromEntries(filled.map(([key, items]) => [key, repeats ? items : items[0]]));
  });
}

/** The text with a few pieces cut out or put in. */
function damaged(texts, pieces) {
  const edit = fc.tuple(fc.nat(), fc.nat(3), fc.constantFrom('', ...pieces));
  return fc.tuple(texts, fc.array(edit, { maxLength: 3 })).map(([whole, edits]) =>
    edits.reduce((current, [place, length, piece]) => {
      const at = place % (current.length + 1);
      return current.slice(0, at) + piece + current.slice(at + length);
    }, whole),
  );
}

function attempt(read) {
  try {
    return read();
  } catch (error) {
    if (error instanceof FormatError) return undefined;
    throw error;
  }
}

const PIECES = [
  ...'<>/"\'&:,{}[]\\ \r\n\0-0e',
  '<a>',
  '</a>',
  '<a/>',
  '<!--',
  '-->',
  '&#0;',
  '&#13;',
  '&#x41;',
  ' a="1"',
  ' xmlns="u"',
  '\uD800',
  '<?a?>',
];
const serialized = (format) => resources(r4, 2).map((resource) => serializeResource(resource, format, r4));

test.each(['4.0', '4.3', '5.0'])('JSON to XML and back loses nothing in FHIR %s', async (version) => {
  const { model } = coreDefinitions(version);
  const roundTrip = (resource, pretty) => {
    const back = parseResource(serializeResource(resource, 'xml', model, { pretty }), model);
    expect(back.problems).toEqual([]);
    expect(parseJson(serializeResource(back.resource, 'json', model, { pretty }))).toEqual(resource);
  };
  await fc.assert(fc.property(resources(model), fc.boolean(), roundTrip), { seed, numRuns: 150 });
});

test.each([
  ['4.0', () => instanceExamples()],
  ['4.3', () => definitionExamples('hl7.fhir.r4b.core', 5, 100_000)],
  ['5.0', () => definitionExamples('hl7.fhir.r5.core', 5, 100_000)],
])("HL7's examples of FHIR %s come back from XML as they were", (version, examples) => {
  const { model } = coreDefinitions(version);
  const changed = examples().filter(({ text: json }) => {
    // XML cannot tell one form of line break from another in a narrative.
    const resource = parseJson(
      json.replaceAll(/"div" ?: ?".*"/g, (narrative) => narrative.replaceAll(/\\r(\\n)?/g, '\\n')),
    );
    const back = parseResource(serializeResource(resource, 'xml', model), model);
    return back.problems.length > 0 || !isDeepStrictEqual(back.resource, resource);
  });
  expect(changed.map(({ file }) => file)).toEqual([]);
});

test('the readers throw only their own error', async () => {
  const bytes = fc.oneof(
    fc.uint8Array(),
    damaged(fc.oneof(serialized('json'), serialized('xml')), PIECES).map((each) => Buffer.from(each)),
  );
  const read = (input) => {
    const parsed = attempt(() => parseResource(decodeText(input, 'a'), r4));
    if (!parsed) return;
    expect(parsed.positionOf(['id']).line).toBeGreaterThan(0);
    attempt(() => serializeResource(parsed.resource, 'xml', r4));
  };
  await fc.assert(fc.property(bytes, read), { seed, numRuns: 1000 });
});

test('the quick and the strict JSON readers agree, and accept only what JSON.parse does', async () => {
  const agree = (json) => {
    const reader = new StrictJsonReader(json);
    const strict = attempt(() => reader.read());
    const value = attempt(() => parseJson(json));
    expect(value).toEqual(reader.problems.length > 0 ? undefined : strict);
    if (value === undefined) return;
    expect(JSON.parse(JSON.stringify(value))).toEqual(JSON.parse(json));
  };
  await fc.assert(fc.property(damaged(fc.json(), [...PIECES, '"a":1,"a":2,']), agree), { seed, numRuns: 2000 });
});

test('what the quick XML reader accepts, the conforming one reads alike', async () => {
  let accepted = 0;
  const agree = (xml) => {
    const quick = readPlainXml(xml);
    if (!quick) return;
    accepted++;
    expect(quick).toEqual(readAnyXml(xml));
  };
  await fc.assert(fc.property(damaged(fc.oneof(div, div, serialized('xml')), PIECES), agree), { seed, numRuns: 2000 });
  expect(accepted).toBeGreaterThan(200);
});

test('FHIRPath gives a result or a reason for any expression', async () => {
  const engine = new FhirPathEngine(r4);
  const operand = fc.constantFrom(
    'id',
    'children()',
    'descendants().first()',
    '1',
    '1.5',
    "'a'",
    "'('",
    '@2020',
    '@T10',
    "1 'g'",
    '{}',
    'true',
    '%resource',
  );
  const call = fc.constantFrom(
    ...'not() toString() toInteger() toDecimal() length() abs() sum() lowBoundary() resolve() distinct() sort() type() precision() join() round(?) matches(?) substring(?) where(?) repeat(?) take(?) comparable(?) replaceMatches(?,?) iif(?,?) power(?)'.split(
      ' ',
    ),
  );
  const operator = fc.constantFrom(...'+ - * / div mod & | < = ~ in and implies'.split(' '));
  const expressions = fc
    .tuple(operand, operator, operand, call, operand)
    .map(([a, op, b, fn, c]) => `(${a} ${op} ${b}).${fn.replaceAll('?', c)}`);
  const evaluate = (expression, resource) => {
    expect(engine.evaluate(expression, resource)).toHaveProperty('ok');
  };
  await fc.assert(fc.property(damaged(expressions, [...".(')`@%$"]), resources(r4, 1), evaluate), {
    seed,
    numRuns: 1500,
  });
});
