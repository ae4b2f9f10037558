import * as fc from 'fast-check';
import { expect, test } from 'vitest';
import { percent } from '../../renderer/components/format.ts';
import { indentJson } from '../../renderer/components/indent-json.ts';
import { causesOf } from '../../renderer/screens/run/causes.ts';
import { resultOf } from '../support/recorded-runs.ts';

test('indenting keeps what parsing would lose, and leaves other text alone', () => {
  expect(indentJson('{"value":1.50,"value":"a\\",:{"}')).toBe('{\n  "value": 1.50,\n  "value": "a\\",:{"\n}');
  expect(indentJson('{"cut off":')).toBe('{"cut off":');
});

test('indenting agrees with JSON.stringify', async () => {
  await fc.assert(
    fc.property(
      fc.jsonValue({ maxDepth: 5 }),
      (value) => indentJson(JSON.stringify(value)) === JSON.stringify(value, null, 2),
    ),
    { seed: 1 },
  );
});

test('only a clean sheet reads 100%', () => {
  expect([1, 19_999 / 20_000, 0.57, 0, null].map(percent)).toEqual(['100%', '99.9%', '57%', '0%', '–']);
});

test('causes come gravest first, then by how many results they explain', () => {
  const statuses = [
    ['warn', 'no ETag'],
    ['warn', 'no ETag'],
    ['warn', 'no ETag'],
    ['fail', 'no rollback'],
    ['warn', 'accepts invalid'],
    ['fail', 'accepts invalid'],
    ['skip', 'not offered'],
    ['pass', undefined],
    ['error', undefined],
  ];
  const causes = causesOf(statuses.map(([status, cause], index) => resultOf(String(index), status, { cause })));
  expect(causes.map(({ text, status, results }) => [text, status, results.length])).toEqual([
    ['accepts invalid', 'fail', 2],
    ['no rollback', 'fail', 1],
    ['It ended in error.', 'error', 1],
    ['no ETag', 'warn', 3],
  ]);
});
