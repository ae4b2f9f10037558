import { expect, it } from 'vitest';
import { parseJson } from '../../engine/fhir/parse-json.ts';
import { lossesBetween } from '../../engine/runner/checks/differences.ts';

const resource = (text): any => parseJson(`{"resourceType":"Basic",${text}}`);
const losses = (sent, returned) =>
  lossesBetween(resource(sent), resource(returned), 'https://fhir-workbench.example').map(
    ({ path, cause }) => `${path}: ${cause}`,
  );

it.each([
  ['id, meta and narrative', '"id":"a","meta":{"tag":[{"code":"x"}]},"text":{"status":"empty"}', '"id":"b"'],
  ['added elements and items', '"a":[1,3]', '"a":[0,1,2,3],"b":true'],
  ['the order of extensions', '"extension":[{"url":"a"},{"url":"b"}]', '"extension":[{"url":"b"},{"url":"a"}]'],
  [
    'an absolute, versioned reference',
    '"a":{"reference":"Patient/1"}',
    '"a":{"reference":"https://fhir-workbench.example/Patient/1/_history/2"}',
  ],
  ['another spelling of a time', '"a":"2024-01-01T10:00:00Z"', '"a":"2024-01-01T10:00:00.000+00:00"'],
  ['another spelling of a decimal', '"a":1.50e2', '"a":150'],
])('allows %s', (_, sent, returned) => {
  expect(losses(sent, returned)).toEqual([]);
});

it.each([
  ['"a":1.50', '"a":1.5', 'a: a decimal lost its precision'],
  ['"a":1.5', '"a":"1.5"', 'a: a value was altered'],
  ['"a":{"text":"x"}', '"a":{}', 'a.text: an element was dropped'],
  ['"a":["x","y"]', '"a":["y","x"]', 'a: a list came back in another order'],
  ['"a":["x","x"]', '"a":["x"]', 'a[1]: an element was dropped'],
  ['"a":[{"b":1},{"b":2}]', '"a":[{"b":1},{"b":3}]', 'a[1].b: a value was altered'],
  [
    '"extension":[{"url":"a"},{"url":"b"}]',
    '"extension":[{"url":"b"},{"url":"c"}]',
    'extension[0]: an extension was dropped',
  ],
  ['"_a":[null,{"id":"x"}]', '"_a":[null,null]', '_a[1]: the extension of a primitive value was dropped'],
  ['"a":"2024-01-01T10:00:00+01:00"', '"a":"2024-01-01T10:00:00Z"', 'a: a time zone was lost'],
  ['"a":"2024-01-01T10:00:00+01:00"', '"a":"2024-01-01T09:00:00Z"', 'a: a time was moved to another time zone'],
  ['"a":"é"', '"a":"?"', 'a: text outside ASCII was altered'],
])('tells %s from %s', (sent, returned, loss) => {
  expect(losses(sent, returned)).toEqual([loss]);
});
