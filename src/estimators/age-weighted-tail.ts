import type { Cells } from './layout.js';
import type { LowerTail } from './lower-tail.js';
import type { Ring } from './ring.js';

/** The lower tail of a window whose values weigh λ^age (Boudoukh, Richardson and Whitelaw, 1998). */
export class AgeWeightedTail {
  /** The first value, going up from the worst, at which the summed weight reaches α. */
  cutoff = Number.NaN;
  /** The weighted mean over that tail, whose last member counts only for the weight that completes α. */
  mean = Number.NaN;
  /** By `capacity + newest − slot`, which spares a test for the ring's wrap. */
  private readonly weights: Float64Array;
  /** α times the total weight, for each size of window. */
  private readonly tailWeight: Float64Array;

  /** `tail` picks the days, and `mean` is taken of `series`: the tail's own ring, or one that is paired with it. */
  constructor(
    private readonly tail: LowerTail,
    private readonly series: Ring,
    { lambda, alpha }: { lambda: number; alpha: number },
  ) {
    const { capacity } = series;
    this.weights = Float64Array.from({ length: 2 * capacity }, (_, at) => lambda ** (at % capacity));
    this.tailWeight = Float64Array.from({ length: capacity + 1 }, (_, n) => (alpha * (1 - lambda ** n)) / (1 - lambda));
  }

  /** The window must not be empty. */
  measure(cells: Cells): void {
    const { tail, series, weights } = this;
    const count = series.count(cells);
    const today = series.capacity + series.newest(cells);
    const seriesStart = series.start;
    const wanted = this.tailWeight[count];
    let lacking = wanted;
    let sum = 0;
    let slot = 0;
    for (let rank = 0; rank < count && lacking > 0; rank++) {
      slot = tail.slotAt(cells, rank);
      const weight = weights[today - slot];
      sum += (weight < lacking ? weight : lacking) * cells[seriesStart + slot];
      lacking -= weight;
    }
    this.cutoff = cells[tail.ring.start + slot];
    this.mean = sum / wanted;
  }
}
