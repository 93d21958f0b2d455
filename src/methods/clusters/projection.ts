import { FACTORS, INDICATORS, slotOf, type Reading } from '../indicators/catalogue.js';
import { logModulus } from './log-modulus.js';
import type { ModelFactor } from './model-file.js';

/** Where the model finds an indicator in a reading. */
function modelSlotOf(name: string): number {
  return INDICATORS[slotOf(name)].modelSlot;
}

/** What one standard deviation of each of the factor's indicators adds to a component. */
function weightsOf(component: ModelFactor['components'][number]): number[] {
  return component.loadings.map((loading) => (loading * component.share) / component.sd);
}

export interface ProjectedIndicator {
  name: string;
  /** Its place in a reading, and among the standardised. */
  slot: number;
  place: number;
  /** One for each component of its factor. */
  weights: number[];
}

/** Where a factor lies in a projection, for explaining a move. */
export interface ProjectedFactor {
  name: string;
  label: string;
  axes: number[];
  indicators: ProjectedIndicator[];
}

function placed(factors: readonly ModelFactor[]): ProjectedFactor[] {
  let [axis, place] = [0, 0];
  return factors.map(({ name: factor, indicators, components }) => {
    const weights = components.map(weightsOf);
    return {
      name: factor,
      label: FACTORS.find(({ name }) => name === factor)?.label ?? factor,
      axes: components.map(() => axis++),
      indicators: indicators.map(({ name }, at) => {
        return { name, slot: modelSlotOf(name), place: place++, weights: weights.map((each) => each[at]) };
      }),
    };
  });
}

/** Turns a reading into the model's components. Fitting and scoring share it, so that they cannot disagree. */
export class Projection {
  readonly width: number;
  readonly factors: readonly ProjectedFactor[];
  /** The indicators of the last reading that was projected, in the model's order. A missing one is 0, the mean. */
  readonly standardised: Float64Array;
  private readonly indicators: { slot: number; scale: number; shift: number }[];
  /** `start` and `end` bound the indicators of the component's factor. */
  private readonly components: { start: number; end: number; weights: Float64Array; offset: number }[];

  constructor(
    factors: readonly ModelFactor[],
    private readonly clip: number,
  ) {
    const all = factors.flatMap((factor) => factor.indicators);
    this.indicators = all.map(({ name, sign, mean, sd }) => ({
      slot: modelSlotOf(name),
      scale: sign / sd,
      shift: mean / sd,
    }));
    this.components = factors.flatMap(({ indicators, components }) => {
      const start = all.indexOf(indicators[0]);
      const end = start + indicators.length;
      return components.map((component) => {
        const { mean, sd, share } = component;
        return { start, end, weights: Float64Array.from(weightsOf(component)), offset: (mean * share) / sd };
      });
    });
    this.factors = placed(factors);
    this.width = this.components.length;
    this.standardised = new Float64Array(all.length);
  }

  /** Writes the components, NaN for a factor with no indicator, and returns how many are present. */
  project(reading: Reading, out: Float64Array): number {
    const missing = this.standardise(reading);
    const { components, standardised } = this;
    let present = 0;
    for (let axis = 0; axis < components.length; axis++) {
      const { start, end, weights, offset } = components[axis];
      let sum = 0;
      for (let at = start; at < end; at++) sum += weights[at - start] * standardised[at];
      const isPresent = missing === 0 || this.hasAny(reading, start, end);
      out[axis] = isPresent ? sum - offset : Number.NaN;
      if (isPresent) present++;
    }
    return present;
  }

  /** Returns how many indicators are missing. */
  private standardise(reading: Reading): number {
    const { indicators, standardised, clip } = this;
    let missing = 0;
    for (let at = 0; at < indicators.length; at++) {
      const { slot, scale, shift } = indicators[at];
      const deviations = logModulus(reading[slot]) * scale - shift;
      if (Math.abs(deviations) <= clip) standardised[at] = deviations;
      else if (Number.isNaN(deviations)) {
        standardised[at] = 0;
        missing++;
      } else standardised[at] = deviations < 0 ? -clip : clip;
    }
    return missing;
  }

  private hasAny(reading: Reading, start: number, end: number): boolean {
    for (let at = start; at < end; at++) if (!Number.isNaN(reading[this.indicators[at].slot])) return true;
    return false;
  }
}
