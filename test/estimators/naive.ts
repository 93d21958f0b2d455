// The definitions, recomputed from scratch in the plainest way, for the incremental estimators to be held against.

export const sum = (values) => values.reduce((total, value) => total + value, 0);
export const mean = (values) => sum(values) / values.length;

export function deviation(values) {
  if (values.length < 2) return NaN;
  const centre = values[0] + mean(values.map((value) => value - values[0]));
  return Math.sqrt(sum(values.map((value) => (value - centre) ** 2)) / (values.length - 1));
}

export function quantile(values, p) {
  const sorted = values.toSorted((left, right) => left - right);
  const position = (sorted.length - 1) * p;
  const [lower, upper] = [sorted[Math.floor(position)], sorted[Math.ceil(position)]];
  return lower + (position % 1) * (upper - lower);
}

export const ewma = (values, lambda, start) => values.reduce((level, x) => lambda * level + (1 - lambda) * x, start);

/** The mean of `series` where `picker` is at or below its quantile. */
export function tailMean(picker, series, alpha) {
  const cutoff = quantile(picker, alpha);
  return mean(series.filter((_, at) => picker[at] <= cutoff));
}

export function weightedTail(picker, series, lambda, alpha) {
  const weights = picker.map((_, at) => lambda ** (picker.length - 1 - at));
  const worstFirst = [...picker.keys()].sort((left, right) => picker[left] - picker[right] || left - right);
  let reached = 0;
  let total = 0;
  for (const at of worstFirst) {
    const weight = weights[at] / sum(weights);
    total += Math.min(weight, alpha - reached) * series[at];
    reached += weight;
    if (reached >= alpha) return { cutoff: picker[at], mean: total / alpha };
  }
  return { cutoff: NaN, mean: NaN };
}

/** The least loss of any line with this slope. The best such line runs through one of the points. */
export function quantileLoss(xs, ys, slope, tau) {
  const heights = ys.map((y, at) => y - slope * xs[at]);
  const loss = (intercept) => sum(heights.map((height) => (height - intercept) * (tau - Number(height < intercept))));
  return Math.min(...heights.map(loss));
}

/** Tries the line through every two points. */
export function bestQuantileLine(xs, ys, tau) {
  let best = { slope: NaN, loss: Infinity };
  for (let one = 0; one < xs.length; one++) {
    for (let other = 0; other < one; other++) {
      if (xs[one] === xs[other]) continue;
      const slope = (ys[one] - ys[other]) / (xs[one] - xs[other]);
      const residuals = ys.map((y, at) => y - ys[one] - slope * (xs[at] - xs[one]));
      const loss = sum(residuals.map((residual) => residual * (tau - Number(residual < 0))));
      if (loss < best.loss) best = { slope, loss };
    }
  }
  return best;
}
