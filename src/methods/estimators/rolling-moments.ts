// The rolling mean m = Σx / n, and the sample standard deviation √(Σ(x − m)² / (n−1)).
// Example: in a window of 3, pushing 100, 1, 2, 6 leaves the mean 3.00 and the deviation 2.65.
// Reference: the market Z-score of Mercadier et al., section 4.2.2, is built from these two.
import type { Cells, Layout } from './layout.js';
import type { Ring } from './ring.js';

/**
 * Subtracting a value as it leaves would keep its rounding error for ever, so nothing is subtracted. The slots up to
 * the newest are summed as they arrive, by Welford's update. The older slots were summed from the far end when the ring
 * last wrapped. Reading merges the two parts.
 */
export class RollingMoments {
  private readonly newerMeanAt: number;
  private readonly newerSquaresAt: number;
  /** For each slot, the mean and the sum of squared deviations from there to the end of the ring. */
  private readonly olderPart: number;
  private meanBefore = Number.NaN;
  private squaresBefore = Number.NaN;

  constructor(
    layout: Layout,
    private readonly ring: Ring,
    private readonly column: number,
  ) {
    this.newerMeanAt = layout.scalars(0);
    this.newerSquaresAt = layout.scalars(0);
    this.olderPart = layout.block(2 * (ring.capacity + 1));
    // After the next push, the older part begins two slots past today's newest.
    layout.pointer(ring.newestAt, this.olderPart + 2 * 2, 2);
  }

  update(cells: Cells): void {
    const { slot } = this.ring;
    this.meanBefore = cells[this.newerMeanAt];
    this.squaresBefore = cells[this.newerSquaresAt];
    if (slot === 0) this.sumOlderPart(cells);
    this.addToNewerPart(cells, slot);
  }

  undo(cells: Cells): void {
    cells[this.newerMeanAt] = this.meanBefore;
    cells[this.newerSquaresAt] = this.squaresBefore;
  }

  rebuild(cells: Cells): void {
    cells.fill(0, this.olderPart, this.olderPart + 2 * (this.ring.capacity + 1));
    this.sumOlderPart(cells);
    for (let slot = 0; slot <= this.ring.newest(cells); slot++) this.addToNewerPart(cells, slot);
  }

  mean(cells: Cells): number {
    const count = this.ring.count(cells);
    const newerCount = this.ring.newest(cells) + 1;
    const gap = cells[this.olderPart + 2 * newerCount] - cells[this.newerMeanAt];
    return cells[this.newerMeanAt] + (gap * (count - newerCount)) / count;
  }

  /** Missing with fewer than two values. */
  deviation(cells: Cells): number {
    const count = this.ring.count(cells);
    const newerCount = this.ring.newest(cells) + 1;
    const older = this.olderPart + 2 * newerCount;
    const gap = cells[older] - cells[this.newerMeanAt];
    const between = (gap * gap * newerCount * (count - newerCount)) / count;
    return Math.sqrt((cells[this.newerSquaresAt] + cells[older + 1] + between) / (count - 1));
  }

  private addToNewerPart(cells: Cells, slot: number): void {
    const value = cells[this.ring.start + slot * this.ring.width + this.column];
    const meanBefore = slot === 0 ? value : cells[this.newerMeanAt];
    const mean = meanBefore + (value - meanBefore) / (slot + 1);
    cells[this.newerMeanAt] = mean;
    cells[this.newerSquaresAt] = slot === 0 ? 0 : cells[this.newerSquaresAt] + (value - meanBefore) * (value - mean);
  }

  private sumOlderPart(cells: Cells): void {
    const count = this.ring.count(cells);
    let mean = 0;
    let squares = 0;
    for (let slot = count - 1, newest = this.ring.newest(cells); slot > newest; slot--) {
      const value = cells[this.ring.start + slot * this.ring.width + this.column];
      const offset = value - mean;
      mean += offset / (count - slot);
      squares += offset * (value - mean);
      cells[this.olderPart + 2 * slot] = mean;
      cells[this.olderPart + 2 * slot + 1] = squares;
    }
  }
}
