import { readFileSync, writeFileSync } from 'node:fs';
import type { BrowserWindow, Rectangle } from 'electron';
import { z } from 'zod';

const size = z.number().int().positive();
const stateSchema = z.object({
  bounds: z.object({ x: z.number().int(), y: z.number().int(), width: size, height: size }),
  isMaximized: z.boolean(),
});
type WindowState = z.infer<typeof stateSchema>;

/** Enough of the title bar to take hold of. */
const GRIP = 60;

function isReachable({ x, y, width }: Rectangle, area: Rectangle): boolean {
  const overlap = Math.min(x + width, area.x + area.width) - Math.max(x, area.x);
  return overlap >= GRIP && y > area.y - GRIP && y < area.y + area.height - GRIP;
}

/** Undefined at first launch, for a damaged file, and where the window's screen has been unplugged. */
export function readWindowState(file: string, workAreas: Rectangle[]): WindowState | undefined {
  try {
    const state = stateSchema.parse(JSON.parse(readFileSync(file, 'utf8')));
    return workAreas.some((area) => isReachable(state.bounds, area)) ? state : undefined;
  } catch {
    return undefined;
  }
}

export function writeWindowState(file: string, window: BrowserWindow): void {
  const state: WindowState = { bounds: window.getNormalBounds(), isMaximized: window.isMaximized() };
  try {
    writeFileSync(file, JSON.stringify(state));
  } catch (error) {
    console.error(`The window's position was not saved: ${String(error)}`);
  }
}
