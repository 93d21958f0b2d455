// A small, fixed piece of work that shows how fast the host is running: a shared one changes from minute to minute.
import { Random } from '../../dist/core/random.js';

const [WINDOWS, LENGTH, CLOSES] = [4, 252, 200_000];

function rankOf(sorted, value) {
  let low = 0;
  for (let high = LENGTH; low < high;) {
    const middle = (low + high) >> 1;
    if (sorted[middle] < value) low = middle + 1;
    else high = middle;
  }
  return low;
}

function replace(sorted, leaving, arriving) {
  const from = rankOf(sorted, leaving);
  const below = rankOf(sorted, arriving);
  const to = below > from ? below - 1 : below;
  if (from < to) sorted.copyWithin(from, from + 1, to + 1);
  else sorted.copyWithin(to + 1, to, from);
  sorted[to] = arriving;
}

/** Microseconds to move four sorted windows of 252 returns on by one close, all in the cache. */
export function yardstick() {
  const random = new Random(1);
  const series = Array.from({ length: WINDOWS }, () => new Float64Array(LENGTH + CLOSES).map(() => random.uniform()));
  const windows = series.map((values) => values.slice(0, LENGTH).sort());
  const started = performance.now();
  for (let close = 0; close < CLOSES; close++) {
    for (let at = 0; at < WINDOWS; at++) replace(windows[at], series[at][close], series[at][close + LENGTH]);
  }
  return (1000 * (performance.now() - started)) / CLOSES;
}
