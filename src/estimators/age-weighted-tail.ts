import type { Cells } from './layout.js';
import { ENTRY, PAIRED, SLOT, VALUE, type LowerTail } from './lower-tail.js';

/** The lower tail of a window whose values weigh λ^age (Boudoukh, Richardson and Whitelaw, 1998). */
export class AgeWeightedTail {
  /** The first value, going up from the worst, at which the summed weight reaches α. */
  cutoff = Number.NaN;
  /** The weighted mean of the values paired with that tail, whose last member counts only for the weight that completes α. */
  mean = Number.NaN;
  /** By `capacity + newest − slot`, which spares a test for the ring's wrap. */
  private readonly weights: Float64Array;
  /** α times the total weight, for each size of window. */
  private readonly tailWeight: Float64Array;

  constructor(
    private readonly tail: LowerTail,
    { lambda, alpha }: { lambda: number; alpha: number },
  ) {
    const { capacity } = tail.ring;
    this.weights = Float64Array.from({ length: 2 * capacity }, (_, at) => lambda ** (at % capacity));
    this.tailWeight = Float64Array.from({ length: capacity + 1 }, (_, n) => (alpha * (1 - lambda ** n)) / (1 - lambda));
  }

  /** The window must not be empty. */
  measure(cells: Cells): void {
    const { tail, weights } = this;
    const { ring, start } = tail;
    const count = ring.count(cells);
    const today = ring.capacity + ring.newest(cells);
    const wanted = this.tailWeight[count];
    let lacking = wanted;
    let sum = 0;
    let at = start;
    for (let end = tail.end(cells); ; at += ENTRY) {
      if (at === end) {
        tail.extend(cells);
        end += ENTRY;
      }
      const weight = weights[today - (cells[at + SLOT] | 0)];
      if (weight >= lacking || at === start + ENTRY * (count - 1)) break;
      sum += weight * cells[at + PAIRED];
      lacking -= weight;
    }
    sum += lacking * cells[at + PAIRED];
    this.cutoff = cells[at + VALUE];
    this.mean = sum / wanted;
  }
}
