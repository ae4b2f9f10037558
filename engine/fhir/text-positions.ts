import type { Position } from './parsed-resource.ts';

/** Turns offsets into lines and columns. The lines are found on first use, as most texts never need them. */
export function positionFinder(text: string): (offset: number) => Position {
  let lineStarts: Uint32Array | undefined;
  return (offset) => {
    lineStarts ??= findLineStarts(text);
    let low = 0;
    let high = lineStarts.length - 1;
    while (low < high) {
      const middle = Math.ceil((low + high) / 2);
      if ((lineStarts[middle] ?? 0) <= offset) low = middle;
      else high = middle - 1;
    }
    return { line: low + 1, column: offset - (lineStarts[low] ?? 0) + 1 };
  };
}

function findLineStarts(text: string): Uint32Array {
  let starts = new Uint32Array(256);
  let count = 1;
  for (let offset = 0; offset < text.length; offset++) {
    const code = text.charCodeAt(offset);
    if (code !== 0x0a && (code !== 0x0d || text[offset + 1] === '\n')) continue;
    if (count === starts.length) {
      const full = starts;
      starts = new Uint32Array(count * 2);
      starts.set(full);
    }
    starts[count++] = offset + 1;
  }
  return starts.subarray(0, count);
}

export function withoutByteOrderMark(text: string): string {
  return text.startsWith('\uFEFF') ? text.slice(1) : text;
}
