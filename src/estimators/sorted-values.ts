import type { Cells, Layout } from './layout.js';
import type { Ring } from './ring.js';

/** Keeps a position such as 140 × 0.05 from rounding to just under a whole number. */
export const POSITION_SLACK = 1e-9;

/** A ring's values, always in order: a push moves those between the old value's rank and the new one's. None may be NaN. */
export class SortedValues {
  private readonly start: number;
  private vacatedRank = 0;
  private takenRank = 0;

  constructor(
    layout: Layout,
    private readonly ring: Ring,
  ) {
    this.start = layout.block(ring.capacity);
  }

  update(cells: Cells): void {
    const { ring, start } = this;
    const value = cells[ring.start + ring.newest(cells)];
    const countBefore = ring.hasEvicted ? ring.capacity : ring.count(cells) - 1;
    const vacated = ring.hasEvicted ? this.countBelow(cells, ring.evicted, countBefore) : countBefore;
    const below = this.countBelow(cells, value, countBefore);
    const taken = below > vacated ? below - 1 : below;
    this.move(cells, vacated, taken);
    cells[start + taken] = value;
    this.vacatedRank = vacated;
    this.takenRank = taken;
  }

  undo(cells: Cells): void {
    this.move(cells, this.takenRank, this.vacatedRank);
    cells[this.start + this.vacatedRank] = this.ring.evicted;
  }

  rebuild(cells: Cells): void {
    cells.set(this.ring.values(cells).toSorted(), this.start);
  }

  /** The type 7 quantile of the lowest `count` values. */
  quantile(cells: Cells, p: number, count: number): number {
    if (count === 0) return Number.NaN;
    const position = (count - 1) * p;
    const rank = position | 0;
    const lower = cells[this.start + rank];
    return rank + 1 < count ? lower + (position - rank) * (cells[this.start + rank + 1] - lower) : lower;
  }

  /** The mean of the values that are ≤ Q(p). */
  tailMean(cells: Cells, p: number): number {
    const edge = cells[this.start + (((this.ring.count(cells) - 1) * p + POSITION_SLACK) | 0)];
    return this.meanUpTo(cells, edge, true);
  }

  /** Missing where there is no value below the limit, or at it if that counts. */
  meanUpTo(cells: Cells, limit: number, countsLimit: boolean): number {
    const { start } = this;
    const end = start + this.ring.count(cells);
    let sum = 0;
    let at = start;
    for (; at < end && (cells[at] < limit || (countsLimit && cells[at] === limit)); at++) sum += cells[at];
    return sum / (at - start);
  }

  /** Among the lowest `count` values. */
  countBelow(cells: Cells, value: number, count: number): number {
    const { start } = this;
    if (count === 0 || cells[start + count - 1] < value) return count;
    let low = 0;
    // Each step is a coin toss, which as a branch would be mispredicted half of the time.
    for (let span = count; span > 1; span -= span >> 1)
      low += (span >> 1) & -+(cells[start + low + (span >> 1) - 1] < value);
    return low;
  }

  /** Closes the gap at rank `from`, and opens one at rank `to`. */
  private move(cells: Cells, from: number, to: number): void {
    const { start } = this;
    if (from < to) cells.copyWithin(start + from, start + from + 1, start + to + 1);
    else if (from > to) cells.copyWithin(start + to + 1, start + to, start + from);
  }
}
