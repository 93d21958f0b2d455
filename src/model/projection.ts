import { INDICATORS, slotOf, type Reading } from '../indicators/catalogue.js';
import { logModulus } from './log-modulus.js';
import type { ModelFactor } from './model-file.js';

/** Where the model finds an indicator in a reading. */
export function modelSlotOf(name: string): number {
  return INDICATORS[slotOf(name)].modelSlot;
}

/** What one standard deviation of each of the factor's indicators adds to a component. */
export function weightsOf(component: ModelFactor['components'][number]): number[] {
  return component.loadings.map((loading) => (loading * component.share) / component.sd);
}

/** Turns a reading into the model's components. Fitting and scoring share it, so that they cannot disagree. */
export class Projection {
  readonly width: number;
  /** The indicators of the reading last projected, in the model's order. A missing one is 0, the mean. */
  readonly standardised: Float64Array;
  private readonly slots: Int32Array;
  private readonly scales: Float64Array;
  private readonly shifts: Float64Array;
  private readonly indicatorCounts: Int32Array;
  private readonly componentCounts: Int32Array;
  private readonly weights: Float64Array;
  private readonly offsets: Float64Array;

  constructor(
    factors: readonly ModelFactor[],
    private readonly clip: number,
  ) {
    const indicators = factors.flatMap((factor) => factor.indicators);
    const components = factors.flatMap((factor) => factor.components);
    this.width = components.length;
    this.standardised = new Float64Array(indicators.length);
    this.slots = Int32Array.from(indicators, ({ name }) => modelSlotOf(name));
    this.scales = Float64Array.from(indicators, ({ sign, sd }) => sign / sd);
    this.shifts = Float64Array.from(indicators, ({ mean, sd }) => mean / sd);
    this.indicatorCounts = Int32Array.from(factors, (factor) => factor.indicators.length);
    this.componentCounts = Int32Array.from(factors, (factor) => factor.components.length);
    this.weights = Float64Array.from(components.flatMap(weightsOf));
    this.offsets = Float64Array.from(components, ({ mean, sd, share }) => (mean * share) / sd);
  }

  /** Writes the components, NaN for a factor with no indicator, and returns how many are present. */
  project(reading: Reading, out: Float64Array): number {
    const { slots, scales, shifts, standardised, weights, offsets, indicatorCounts, componentCounts, clip } = this;
    let present = 0;
    for (let factor = 0, start = 0, component = 0, weight = 0; factor < indicatorCounts.length; factor++) {
      const end = start + indicatorCounts[factor];
      let missing = 0;
      // The first component is summed on the way, since most factors have no other.
      let sum = 0;
      for (let at = start; at < end; at++, weight++) {
        const value = reading[slots[at]];
        if (Number.isNaN(value)) {
          standardised[at] = 0;
          missing++;
        } else {
          const deviations = logModulus(value) * scales[at] - shifts[at];
          const clipped = Math.abs(deviations) > clip ? Math.sign(deviations) * clip : deviations;
          standardised[at] = clipped;
          sum += weights[weight] * clipped;
        }
      }
      const isPresent = missing < end - start;
      for (let left = componentCounts[factor]; ;) {
        // With the global NaN as the other branch, V8 would allocate for the result.
        out[component] = isPresent ? sum - offsets[component] : Number.NaN;
        component++;
        if (--left === 0) break;
        sum = 0;
        for (let at = start; at < end; at++) sum += weights[weight++] * standardised[at];
      }
      if (isPresent) present += componentCounts[factor];
      start = end;
    }
    return present;
  }
}
