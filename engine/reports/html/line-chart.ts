import { markup, type Markup } from '../markup.ts';

export interface ChartPoint {
  label: string;
  value: number | null;
  /** Drawn hollow and left off the line. */
  isPartial: boolean;
  /** The line does not join this point to the one before. */
  startsAnew: boolean;
}

const PLOT = { left: 56, top: 12, width: 880, height: 140 };
const MOST_LABELS = 15;

export function lineChart(title: string, points: ChartPoint[], top: number, unit: string): Markup {
  const x = (index: number): number => Math.round(PLOT.left + ((index + 0.5) * PLOT.width) / points.length);
  const y = (value: number): number => Math.round(PLOT.top + PLOT.height * (1 - value / top));
  const grid = [0, top / 2, top].map(
    (
      value,
    ) => markup`<line x1="${PLOT.left}" x2="${PLOT.left + PLOT.width}" y1="${y(value)}" y2="${y(value)}" stroke="var(--line)"/>
<text x="${PLOT.left - 8}" y="${y(value) + 4}" text-anchor="end">${value}${unit}</text>`,
  );
  let line = '';
  let isJoined = false;
  const marks = points.map(({ label, value, isPartial, startsAnew }, index) => {
    isJoined &&= !startsAnew;
    if (value !== null && !isPartial) {
      line += `${isJoined ? 'L' : 'M'}${x(index)} ${y(value)}`;
      isJoined = true;
    }
    const border = x(index - 0.5);
    return [
      startsAnew &&
        markup`<line x1="${border}" x2="${border}" y1="${PLOT.top}" y2="${y(0)}" stroke="var(--soft)" stroke-dasharray="4 3"/>`,
      value !== null &&
        markup`<circle cx="${x(index)}" cy="${y(value)}" r="4" stroke="var(--accent)" stroke-width="2" fill="${isPartial ? '#fff' : 'var(--accent)'}"/>`,
      index % Math.ceil(points.length / MOST_LABELS) === 0 &&
        markup`<text x="${x(index)}" y="${y(0) + 18}" text-anchor="middle">${label}</text>`,
    ];
  });
  return markup`<figure><figcaption>${title}</figcaption><svg viewBox="0 0 950 180" role="img" aria-label="${title}; the table below has the values">
${grid}<path d="${line}" fill="none" stroke="var(--accent)" stroke-width="2"/>${marks}</svg></figure>`;
}
