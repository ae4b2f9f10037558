import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { readSettings } from '../../engine/workbench/settings-file.ts';
import { scratchFolder } from '../support/scratch.ts';

function settingsOf(text) {
  const file = join(scratchFolder(), 'settings.json');
  writeFileSync(file, text);
  return readSettings(file);
}

test('null is no value, and a setting of a later release is kept', () => {
  expect(settingsOf('\uFEFF{"keepDays":null,"keepRuns":3,"later":1}')).toEqual({ keepRuns: 3, later: 1 });
});

test.each([
  ['{"keepRuns":0}', /"keepRuns" must be a whole number above 0/],
  ['{"keepDays":"30"}', /"keepDays" must be/],
  ['{"offline":"false"}', /"offline" must be true or false/],
  ['[]', /not a JSON object/],
  ['{"offline":', /cannot be read/],
])('%s is refused', (text, message) => {
  expect(() => settingsOf(text)).toThrow(message);
});
