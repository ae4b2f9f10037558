import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { readWindowState } from '../../electron/window-state.ts';
import { scratchFolder } from '../support/scratch.ts';

const LAPTOP = { x: 0, y: 0, width: 1440, height: 900 };
const MONITOR = { x: 1440, y: 0, width: 2560, height: 1440 };
const ON_MONITOR = { bounds: { x: 1600, y: 100, width: 1280, height: 800 }, isMaximized: true };

function fileWith(text) {
  const file = join(scratchFolder(), 'window-state.json');
  writeFileSync(file, text);
  return file;
}

test('a window returns to its screen only while that is plugged in', () => {
  const file = fileWith(JSON.stringify(ON_MONITOR));
  expect(readWindowState(file, [LAPTOP, MONITOR])).toEqual(ON_MONITOR);
  expect(readWindowState(file, [LAPTOP])).toBeUndefined();
});

test.each(['', '{"bounds":', '{"bounds":{"x":"0"}}'])('the damaged state %j is ignored', (text) => {
  expect(readWindowState(fileWith(text), [LAPTOP])).toBeUndefined();
});
