// The mean block length for a stationary bootstrap of n values: (G / g)^(2/3) × n^(1/3), where g sums the
// autocovariances and G sums them times their lags, both tapered off beyond the last lag that matters.
// Example: 200 values that switch between zero and one after every 25 give a block length of 13.9.
// Reference: the rule of Politis and White. It is used only on request.

function autocovariances(series: Float64Array, lastLag: number): number[] {
  const mean = series.reduce((sum, value) => sum + value, 0) / series.length;
  return Array.from({ length: lastLag + 1 }, (_, lag) => {
    let sum = 0;
    for (let at = lag; at < series.length; at++) sum += (series[at] - mean) * (series[at - lag] - mean);
    return sum / series.length;
  });
}

/** The first lag that is followed by `run` negligible autocorrelations, or else the last lag. */
function memoryOf(covariances: readonly number[], run: number, length: number): number {
  const negligible = 2 * Math.sqrt(Math.log10(length) / length) * covariances[0];
  for (let lag = 1; lag + run < covariances.length; lag++) {
    if (covariances.slice(lag + 1, lag + 1 + run).every((value) => Math.abs(value) < negligible)) return lag;
  }
  return covariances.length - 1;
}

export function politisWhite(series: Float64Array): number {
  const { length } = series;
  const run = Math.max(5, Math.ceil(Math.sqrt(Math.log10(length))));
  const lastLag = Math.ceil(Math.sqrt(length)) + run;
  const covariances = autocovariances(series, lastLag);
  const bandwidth = Math.min(2 * memoryOf(covariances, run, length), lastLag);
  let plainSum = covariances[0];
  let lagSum = 0;
  for (let lag = 1; lag <= bandwidth; lag++) {
    const flatTop = Math.min(1, 2 * (1 - lag / bandwidth));
    plainSum += 2 * flatTop * covariances[lag];
    lagSum += 2 * flatTop * lag * covariances[lag];
  }
  const best = Math.cbrt((lagSum / plainSum) ** 2 * length);
  const longest = Math.ceil(Math.min(3 * Math.sqrt(length), length / 3));
  return best > 1 ? Math.min(best, longest) : 1;
}

/** One resample serves all pairs, so one length must serve all banks: the mean of their own. */
export function sharedBlockLength(returns: readonly Float64Array[]): number {
  return returns.reduce((sum, series) => sum + politisWhite(series), 0) / returns.length;
}
