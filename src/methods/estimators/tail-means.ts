// The mean of a window's values that are ≤ Q(α), and the mean of the values paired with them. Negated, the first is the
// expected shortfall. With an index's returns as the values and a bank's paired, the second is the bank's MES.
// Example: with α = 25%, the values 3, −4, 1, −2, 5 paired with 1, −6, 0, −1, 2 give the means −3.0 and −3.5.
// Reference: Mercadier et al., sections 4.2.2 and 4.3.3.
import type { Cells } from './layout.js';
import { TAIL, type LowerTail } from './lower-tail.js';

const { ENTRY, OUTDATED, PAIRED, VALUE } = TAIL;

/** Keeps a position such as 140 × 0.05 from rounding to just under a whole number. */
const POSITION_SLACK = 1e-9;

// Offsets of the cached result: the last entry that it depends on, the window's size, and the two means.
const REACH = 0;
const COUNT = 1;
const MEAN = 2;
const PAIRED_MEAN = 3;

/** The means are summed again only when the rows in the tail change. */
export class TailMeans {
  private readonly at: number;

  constructor(
    private readonly tail: LowerTail,
    private readonly alpha: number,
  ) {
    this.at = tail.keptResult(0, NaN, NaN);
  }

  /** Call before reading the means. The window must not be empty. */
  measure(cells: Cells): void {
    const count = this.tail.ring.count(cells);
    if (cells[this.at + REACH] === OUTDATED || cells[this.at + COUNT] !== count) this.sum(cells, count);
  }

  mean(cells: Cells): number {
    return cells[this.at + MEAN];
  }

  pairedMean(cells: Cells): number {
    return cells[this.at + PAIRED_MEAN];
  }

  private sum(cells: Cells, count: number): void {
    const { tail, at } = this;
    const edge = tail.start + ENTRY * (((count - 1) * this.alpha + POSITION_SLACK) | 0);
    let sum = 0;
    let pairedSum = 0;
    let rows = 0;
    let entry = tail.start;
    for (; rows < count; rows++, entry += ENTRY) {
      tail.reach(cells, entry);
      if (entry > edge && cells[entry + VALUE] !== cells[edge + VALUE]) break;
      sum += cells[entry + VALUE];
      pairedSum += cells[entry + PAIRED];
    }
    cells[at + REACH] = entry;
    cells[at + COUNT] = count;
    cells[at + MEAN] = sum / rows;
    cells[at + PAIRED_MEAN] = pairedSum / rows;
  }
}
