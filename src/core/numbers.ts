// In calculations a missing value is NaN, so that it carries through by itself. In output it is null. Hot code writes
// `Number.NaN`, because V8 allocates for a conditional that has the global `NaN` as one branch.

export function orNull(value: number): number | null {
  return Number.isFinite(value) ? value : null;
}

/** Missing unless the denominator is positive. */
export function ratio(numerator: number, denominator: number): number {
  return denominator > 0 ? numerator / denominator : Number.NaN;
}

export function positiveOrMissing(value: number): number {
  return value > 0 ? value : Number.NaN;
}

/** The quantile of an ascending list, interpolated between the two nearest values (R's type 7). */
export function quantileOfSorted(sorted: ArrayLike<number>, p: number): number {
  const count = sorted.length;
  if (count === 0) return NaN;
  const position = (count - 1) * p;
  const below = Math.floor(position);
  if (below >= count - 1) return sorted[count - 1];
  return sorted[below] + (position - below) * (sorted[below + 1] - sorted[below]);
}

/** Missing values are left out. */
export function median(values: readonly number[]): number {
  return quantileOfSorted(new Float64Array(values.filter((value) => !Number.isNaN(value))).sort(), 0.5);
}
