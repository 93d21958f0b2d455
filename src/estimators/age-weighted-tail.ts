import type { SortedWindow } from './sorted-window.js';

/**
 * The lower tail of a window whose values weigh λ^age (Boudoukh, Richardson and Whitelaw, 1998).
 * It holds no history, so one serves every window of the same size.
 */
export class AgeWeightedTail {
  /** The first value, going up from the worst, at which the summed weight reaches α. */
  cutoff = NaN;
  /** The weighted mean over that tail, whose last member counts only for the weight that completes α. */
  mean = NaN;
  private readonly weightByAge: Float64Array;
  /** α times the total weight, for each size of window. */
  private readonly tailWeight: Float64Array;

  constructor(capacity: number, lambda: number, alpha: number) {
    this.weightByAge = Float64Array.from({ length: capacity }, (_, age) => lambda ** age);
    this.tailWeight = Float64Array.from({ length: capacity + 1 }, (_, n) => (alpha * (1 - lambda ** n)) / (1 - lambda));
  }

  /** `window` picks the tail, and `mean` is taken of `series`: its own values, or those paired with them by slot. */
  measure(window: SortedWindow, series: Float64Array): void {
    const { ring, order } = window;
    const wanted = this.tailWeight[ring.count];
    let lacking = wanted;
    let sum = 0;
    let slot = 0;
    for (let rank = 0; rank < ring.count && lacking > 0; rank++) {
      slot = order[rank];
      const weight = this.weightByAge[ring.ageOf(slot)];
      sum += (weight < lacking ? weight : lacking) * series[slot];
      lacking -= weight;
    }
    this.cutoff = ring.count > 0 ? ring.values[slot] : NaN;
    this.mean = sum / wanted;
  }
}
