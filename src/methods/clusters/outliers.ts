// Drops a bank's weekly value if |value − mean| > 5·sd in both of the overlapping two-year windows that hold it. This
// is an option of fitting alone, because to a monitor an extreme value is the signal.
// Example: of 104 weeks in which VaR is 2% and 3% by turns, but 30% in one week, 1 value is dropped.
// Reference: Mercadier et al., section 3.3.
import { INDICATORS, READING_WIDTH } from '../indicators/catalogue.js';
import { meanAndDeviation, varies } from './pca.js';
import type { FitSample } from './sample.js';

const DEVIATIONS = 5;
/** Windows are two years of weekly rows, and each overlaps the next by half. */
const HALF_WINDOW = 52;

/** A value must stand out in both windows that hold it, so that a lasting shift is not taken for an outlier. */
function outliersOf(series: Float64Array): number[] {
  const outliers: number[] = [];
  const windowFrom = (start: number): { mean: number; sd: number } =>
    meanAndDeviation(series.subarray(Math.max(0, start), start + 2 * HALF_WINDOW));
  for (let start = 0; start < series.length; start += HALF_WINDOW) {
    const lastStart = series.length - 2 * HALF_WINDOW;
    const windows = [windowFrom(Math.max(0, start - HALF_WINDOW)), windowFrom(Math.max(0, Math.min(start, lastStart)))];
    for (let at = start; at < Math.min(start + HALF_WINDOW, series.length); at++) {
      const standsOut = windows.every((spread) => Math.abs(series[at] - spread.mean) > DEVIATIONS * spread.sd);
      if (standsOut && windows.every(varies)) outliers.push(at);
    }
  }
  return outliers;
}

/** A copy of the sample's readings in which each bank's outliers are missing. */
export function withoutOutliers(sample: FitSample): { readings: Float64Array; dropped: number } {
  const readings = sample.readings.slice();
  const startsOfBank = sample.ids.map((): number[] => []);
  sample.bank.forEach((bank, row) => startsOfBank[bank].push(row * READING_WIDTH));
  let dropped = 0;
  for (const starts of startsOfBank) {
    const series = new Float64Array(starts.length);
    for (const { modelSlot } of INDICATORS) {
      for (let at = 0; at < starts.length; at++) series[at] = readings[starts[at] + modelSlot];
      for (const at of outliersOf(series)) {
        readings[starts[at] + modelSlot] = NaN;
        dropped++;
      }
    }
  }
  return { readings, dropped };
}
