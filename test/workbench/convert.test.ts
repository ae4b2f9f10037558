import { expect, test } from 'vitest';
import { convertFile } from '../../engine/workbench/guides/convert.ts';
import { fileOf } from '../guides/guide-files.ts';

const convert = (content, to) => convertFile(fileOf('a.json', content), '4.0', to);

test.each([
  [{ nickname: 'A' }, 'got "nickname"'],
  [{ name: { text: 'A' } }, 'Expected an array'],
  [{ gender: ['male', 'female'] }, 'Expected a single value'],
  [{ name: [] }, 'empty array'],
  [{ gender: null }, 'got null'],
  [{ active: 'true' }, 'true or false'],
  [{ id: 1 }, 'a JSON string'],
])('%j is refused rather than reshaped', (content, message) => {
  expect(() => convert({ resourceType: 'Patient', ...content })).toThrow(message);
});

test('an unknown element in XML is refused with its place', () => {
  expect(() => convert('<Patient xmlns="http://hl7.org/fhir">\n<nickname/></Patient>')).toThrow(
    /:2:1: Unknown element/,
  );
});

test('an invalid resource of the right shape goes there and back unchanged', () => {
  const resource = {
    resourceType: 'Observation',
    status: 'x',
    issued: 'today',
    _language: { extension: [{ url: 'a' }] },
  };
  expect(JSON.parse(convert(convert(resource)))).toEqual(resource);
});
