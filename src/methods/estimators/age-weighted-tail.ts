// The lower tail of a window in which a value weighs λ^age, with the weights scaled to sum to 1. Going up from the
// worst value, the cutoff is the one at which the summed weight reaches α. The mean is over exactly that much weight.
// Example: with λ = 0.5 and α = 20%, the values −4, 1, −2, 3 (oldest first) have the cutoff −2 and the mean −2.67.
// Reference: Boudoukh, Richardson and Whitelaw (1998), as used by Mercadier et al., section 4.2.2.
import type { Cells } from './layout.js';
import { TAIL, type LowerTail } from './lower-tail.js';

const { ENTRY, OUTDATED, PAIRED, SLOT, VALUE } = TAIL;

// Offsets of the cached sums: the tail's last entry, the push that began the stretch, and two sums up to that entry.
const REACH = 0;
const STRETCH = 1;
const WEIGHT = 2;
const WEIGHTED_SUM = 3;

/** The length of a stretch. It must be a power of two, and small enough that λ^−length cannot overflow. */
const STRETCH_SLOTS = 32;

/**
 * Ages count from the start of a stretch of days, and within it α grows instead of the weights shrinking. So
 * yesterday's sums stay exact, and today's walk up the tail carries on from them.
 */
export class AgeWeightedTail {
  /** The first value, going up from the worst, at which the summed weight reaches α. */
  cutoff = Number.NaN;
  /** The weighted mean of the values paired with that tail, whose last member counts only for the weight that completes α. */
  mean = Number.NaN;
  private readonly at: number;
  /** Indexed by age + `STRETCH_SLOTS`, since a value that came after the stretch began has a negative age. */
  private readonly weights: Float64Array;
  /** α times the total weight, for each size of window. */
  private readonly tailWeight: Float64Array;

  constructor(
    private readonly tail: LowerTail,
    { lambda, alpha }: { lambda: number; alpha: number },
  ) {
    const { capacity } = tail.ring;
    this.at = tail.keptResult(NaN, 0, 0);
    this.weights = Float64Array.from({ length: STRETCH_SLOTS + capacity }, (_, at) => lambda ** (at - STRETCH_SLOTS));
    this.tailWeight = Float64Array.from({ length: capacity + 1 }, (_, n) => (alpha * (1 - lambda ** n)) / (1 - lambda));
  }

  /** The window must not be empty. */
  measure(cells: Cells): void {
    const { tail, weights, at } = this;
    const { ring, start } = tail;
    const count = ring.count(cells);
    const newest = ring.newest(cells);
    const daysIn = newest & (STRETCH_SLOTS - 1);
    const today = STRETCH_SLOTS - daysIn;
    const stretch = ring.pushes(cells) - daysIn;
    const wanted = this.tailWeight[count] * weights[today];

    let entry = cells[at + REACH] | 0;
    let reached = cells[at + WEIGHT];
    let sum = cells[at + WEIGHTED_SUM];
    if (entry === OUTDATED || cells[at + STRETCH] !== stretch || reached >= wanted) {
      entry = start;
      reached = 0;
      sum = 0;
    }
    const { capacity } = ring;
    const last = start + ENTRY * (count - 1);
    let end: number;
    do {
      end = tail.reach(cells, entry);
      for (const stop = Math.min(end, last); entry < stop; entry += ENTRY) {
        const age = newest - (cells[entry + SLOT] | 0);
        // A negative difference means that the ring has wrapped since, so the capacity is added.
        const weight = weights[today + age + ((age >> 31) & capacity)];
        if (reached + weight >= wanted) break;
        reached += weight;
        sum += weight * cells[entry + PAIRED];
      }
    } while (entry === end);
    cells[at + REACH] = entry;
    cells[at + STRETCH] = stretch;
    cells[at + WEIGHT] = reached;
    cells[at + WEIGHTED_SUM] = sum;
    this.cutoff = cells[entry + VALUE];
    this.mean = (sum + (wanted - reached) * cells[entry + PAIRED]) / wanted;
  }
}
