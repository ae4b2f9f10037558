import { truncateSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { LIMITS } from '../../engine/base/limits.ts';
import { decodeText } from '../../engine/fhir/decode-text.ts';
import { FormatError, NotReadError } from '../../engine/fhir/format-error.ts';
import { parseJson } from '../../engine/fhir/parse-json.ts';
import { parseReference } from '../../engine/fhir/parse-reference.ts';
import { parseResource, readResourceFile } from '../../engine/fhir/parse-resource.ts';
import { serializeResource } from '../../engine/fhir/serialize-resource.ts';
import { sniffResource } from '../../engine/fhir/sniff-resource.ts';
import { coreDefinitions } from '../../engine/guides/core/core-definitions.ts';
import { scratchFolder } from '../support/scratch.ts';

const { model } = coreDefinitions('4.0');
const patientXml = (content: string) => `<Patient xmlns="http://hl7.org/fhir">${content}</Patient>`;

function refusal(read: () => unknown): FormatError {
  try {
    read();
  } catch (error) {
    if (error instanceof FormatError) return error;
    throw error;
  }
  throw new Error('It was not refused.');
}

describe('decoding', () => {
  const text = '{"name":\r\n"Åse 😀"}';
  const utf16 = (content: string) => Buffer.from(content, 'utf16le');

  test.each([
    ['UTF-8', Buffer.from(text)],
    ['UTF-8 with a mark', Buffer.from(`\uFEFF${text}`)],
    ['UTF-16LE', utf16(text)],
    ['UTF-16LE with a mark', utf16(`\uFEFF${text}`)],
    ['UTF-16BE', utf16(text).swap16()],
    ['UTF-16BE with a mark', utf16(`\uFEFF${text}`).swap16()],
  ])('reads %s', (_, bytes) => {
    expect(decodeText(bytes, 'a.json')).toBe(text);
  });

  test('honours a declared XML encoding, unless the bytes are UTF-8', () => {
    const xml = '<?xml version="1.0" encoding="ISO-8859-1"?><a>Åse</a>';
    expect(decodeText(Buffer.from(xml, 'latin1'), 'a.xml')).toBe(xml);
    expect(decodeText(Buffer.from(xml), 'a.xml')).toBe(xml);
    expect(refusal(() => decodeText(Buffer.from(xml.replace('ISO-', 'NO-'), 'latin1'), 'a')).message).toMatch(
      /unknown enc/,
    );
  });

  test.each([
    [Buffer.from('{\n "a": "Åse"}', 'latin1'), /0xC5 suggests a legacy code page/, { line: 2, column: 8 }],
    [Buffer.from('{"ïs"}', 'latin1'), /0xEF suggests/, { line: 1, column: 3 }],
    [Buffer.from('"é€').subarray(0, -1), /middle of a character/, { line: 1, column: 3 }],
    [utf16('\uFEFF{}').subarray(0, -1), /cut short/, { line: 1, column: 2 }],
  ])('refuses bad bytes with the cause and position', (bytes, cause, position) => {
    expect(refusal(() => decodeText(bytes, 'a.json'))).toMatchObject({
      message: expect.stringMatching(cause),
      position,
    });
  });

  test('refuses a missing file, a folder and an oversized file', () => {
    const folder = scratchFolder();
    const path = join(folder, 'big.json');
    expect(refusal(() => readResourceFile(path, model)).message).toMatch(/no file/);
    expect(refusal(() => readResourceFile(folder, model)).message).toMatch(/is a folder/);
    writeFileSync(path, '');
    truncateSync(path, LIMITS.fileBytes + 1);
    expect(refusal(() => readResourceFile(path, model)).message).toMatch(/larger than the limit/);
  });
});

describe('JSON', () => {
  test('keeps the spelling of numbers, and treats __proto__ as a key', () => {
    const text = '{"__proto__":{"a":[1.50,1e2,-0,0.1,12345678901234567890,"1.50 \\\\"]}}';
    expect(JSON.stringify(parseJson(text))).toBe(text);
    expect(parseJson(text)['a']).toBeUndefined();
  });

  test.each([
    ['', /empty/, 1, 1],
    ['{"a":\n [1, 2', /cut short/, 2, 7],
    ['{"a": "b', /cut short/, 1, 9],
    ['{"a": 1 "b": 2}', /expected a comma or }/, 1, 9],
    ["{'a': 1}", /property name in double quotes/, 1, 2],
    ['{"a": 01}', /found 01/, 1, 7],
    ['{"a": NaN}', /found NaN/, 1, 7],
    ['{\u00A0"a": 1}', /U\+00A0/, 1, 2],
    ['{"a": "b\nc"}', /raw line break/, 1, 9],
    ['{"a": "C:\\data"}', /invalid escape/, 1, 10],
    ['{}\r\n{}', /More text follows/, 2, 1],
    ['{"a": 1, "a": 1}', /more than once/, 1, 10],
    ['['.repeat(100_000), /nested deeper/, 1, LIMITS.nestingDepth + 1],
  ])('refuses text %#', (text, cause, line, column) => {
    expect(refusal(() => parseJson(text))).toMatchObject({
      message: expect.stringMatching(cause),
      position: { line, column },
    });
  });

  test('a resource is read on past comments, trailing commas and repeated keys', () => {
    const { resource, problems } = parseResource(
      '{"resourceType": "Patient", // why\n"id": "a",\n"id": "b",\n}',
      model,
    );
    expect(resource).toEqual({ resourceType: 'Patient', id: 'a' });
    expect(problems.map(({ message, line }) => `${line} ${message}`)).toEqual([
      '1 JSON does not allow comments',
      '3 The property "id" appears more than once in one object',
      '3 JSON does not allow a comma before }',
    ]);
  });

  test('finds a value, or its nearest ancestor', () => {
    const parsed = parseResource('{"resourceType": "Patient",\n "name": [\n  {"given": ["a",\n   "b"]}]}', model);
    expect(parsed.positionOf(['name', 0, 'given', 1])).toEqual({ line: 4, column: 4 });
    expect(parsed.positionOf(['name', 0, 'family'])).toEqual({ line: 3, column: 3 });
  });

  test('refuses JSON that is not a resource', () => {
    expect(refusal(() => parseResource('[]', model)).message).toMatch(/no "resourceType"/);
  });
});

describe('XML', () => {
  const extension = '<extension url="u"><valueDecimal value="1.50"/></extension>';

  test('reads primitives with their types and extensions, and finds them again', () => {
    const parsed = parseResource(
      patientXml(
        `<active value="true"/><name id="n">\n<given value="a"/>\n<given>\n ${extension}</given></name><deceasedBoolean value="yes"/>`,
      ),
      model,
    );
    expect(parsed.problems).toEqual([]);
    expect(serializeResource(parsed.resource, 'json', model)).toBe(
      '{"resourceType":"Patient","active":true,"name":[{"id":"n","given":["a",null],"_given":[null,{"extension":[{"url":"u","valueDecimal":1.50}]}]}],"deceasedBoolean":"yes"}',
    );
    expect(parsed.positionOf(['name', 0, '_given', 1, 'extension', 0])).toEqual({ line: 4, column: 2 });
  });

  test('reads prefixed names, and makes the narrative stand alone', () => {
    const { resource, problems } = parseResource(
      '<f:Patient xmlns:f="http://hl7.org/fhir" xmlns:h="http://www.w3.org/1999/xhtml"><f:text><h:div xml:lang="en"><h:b>a &lt; b</h:b></h:div></f:text></f:Patient>',
      model,
    );
    expect(problems).toEqual([]);
    expect(resource.text).toEqual({
      div: '<div xmlns="http://www.w3.org/1999/xhtml" xml:lang="en"><b>a &lt; b</b></div>',
    });
  });

  test.each([
    ['<colour value="a"/>', /Unknown element <colour>/],
    ['<gender value="male"/><active value="true"/>', /<active> is out of order/],
    ['<active value="true"/><active value="true"/>', /only once/],
    ['<active value="true" colour="a"/>', /attribute "colour"/],
    ['<name value="a"/>', /attribute "value"/],
    ['<name><id value="a"/></name>', /must be an attribute/],
    ['<name>Åse</name>', /cannot hold text/],
    ['<active/>', /no value and no extension/],
    ['<active xmlns="urn:other" value="true"/>', /namespace http:\/\/hl7/],
    ['<text><div>a</div></text>', /namespace http:\/\/www.w3/],
    ['<contained/>', /exactly one resource/],
    ['<contained><Colour/></contained>', /not a resource type/],
  ])('reports %s', (content, message) => {
    expect(parseResource(patientXml(content), model).problems).toEqual([
      { severity: 'error', message: expect.stringMatching(message), line: 1, column: expect.any(Number) },
    ]);
  });

  test.each([
    [`<!DOCTYPE a [<!ENTITY e SYSTEM "e.txt">]>${patientXml('<id value="&e;"/>')}`, /document type declaration/],
    [patientXml('<id value="&nbsp;"/>'), /does not define the entity &nbsp;/],
    [patientXml('<name>'), /<name> is never closed/],
    [patientXml('<name></name>').slice(0, -17), /cut short: it ends inside <name>/],
    ['<Patient/>', /not in the FHIR namespace/],
    ['<!DOCTYPE html><html></html>', /web page/],
    ['<!doctype html><html><br></html>', /web page/],
    ['<html><body><br></body></html>', /web page/],
    [patientXml('<extension>'.repeat(100_000)), /nested deeper/],
  ])('refuses text %#', (text, cause) => {
    expect(refusal(() => parseResource(text, model))).toMatchObject({
      message: expect.stringMatching(cause),
      position: { line: 1 },
    });
  });

  test('writes elements in the order of the definition', () => {
    const resource = { resourceType: 'Patient', gender: 'male', name: [{ text: 'a\n"b"' }], id: 'a' };
    expect(serializeResource(resource, 'xml', model)).toContain(
      patientXml('<id value="a"/><name><text value="a&#10;&quot;b&quot;"/></name><gender value="male"/>'),
    );
  });

  test.each([
    [{ colour: 'a' }, /unknown element "colour"/],
    [{ gender: '\u0001' }, /Patient.gender holds a character/],
    [{ name: ['a'] }, /must be an object/],
    [
      { text: { div: '<div xmlns="http://www.w3.org/1999/xhtml"/></text><active value="true"/><text>' } },
      /not well-formed/,
    ],
  ])('will not write what XML would lose: %j', (content, cause) => {
    expect(refusal(() => serializeResource({ resourceType: 'Patient', ...content }, 'xml', model)).message).toMatch(
      cause,
    );
  });
});

test('what was never judged is told apart from what is malformed', () => {
  const absent = () => readResourceFile(join(scratchFolder(), 'absent.json'), model);
  const texts = ['['.repeat(1000), patientXml('<a>'.repeat(1000)), '[', '<a'];
  const errors = [absent, ...texts.map((text) => () => parseResource(text, model))].map(refusal);
  expect(errors.map((error) => error instanceof NotReadError)).toEqual([true, true, true, false, false]);
});

test('sniffs the type and release without a model', () => {
  const xml = '<ImplementationGuide xmlns="http://hl7.org/fhir"><fhirVersion value="5.0.0"/></ImplementationGuide>';
  const found = { resourceType: 'ImplementationGuide', fhirVersion: '5.0.0' };
  expect(sniffResource(xml)).toEqual({ format: 'xml', ...found });
  expect(sniffResource(JSON.stringify({ ...found, fhirVersion: ['5.0.0'] }))).toEqual({ format: 'json', ...found });
  expect(sniffResource('<a')).toEqual({ format: 'xml' });
});

test.each([
  ['#a', { kind: 'contained', id: 'a' }],
  ['Patient/1', { kind: 'literal', type: 'Patient', id: '1' }],
  [
    'https://a.test/Fhir/Patient/1/_history/2',
    { kind: 'literal', base: 'https://a.test/Fhir', type: 'Patient', id: '1', version: '2' },
  ],
  ['Patient?identifier=a|b', { kind: 'conditional', type: 'Patient', query: 'identifier=a|b' }],
  ['urn:uuid:1', { kind: 'urn' }],
  ['1', { kind: 'other' }],
])('parses the reference %s', (text, parsed) => {
  expect(parseReference(text)).toEqual(parsed);
});
