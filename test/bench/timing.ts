export function median(values) {
  return values.toSorted((a, b) => a - b)[Math.floor(values.length / 2)];
}

export function elapsedMs(work) {
  const start = performance.now();
  work();
  return performance.now() - start;
}

export function medianMs(times, work) {
  return median(Array.from({ length: times }, () => elapsedMs(work)));
}
