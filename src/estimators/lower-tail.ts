import type { Cells, Layout } from './layout.js';
import type { Ring } from './ring.js';
import { POSITION_SLACK } from './sorted-values.js';

/**
 * The slots of a ring's lowest values, in order; among equals, the older first. Only as many are kept as have been asked
 * for, so nine pushes in ten change nothing here. When one more is needed, a pass over the ring finds it.
 */
export class LowerTail {
  private readonly lengthAt: number;
  private readonly start: number;

  constructor(
    layout: Layout,
    readonly ring: Ring,
  ) {
    this.lengthAt = layout.scalar();
    this.start = layout.block(ring.capacity);
  }

  update(cells: Cells): void {
    const { ring } = this;
    const slot = ring.newest(cells);
    if (ring.hasEvicted) this.remove(cells, slot);
    this.insert(cells, slot, cells[ring.start + slot], false);
  }

  undo(cells: Cells): void {
    const { ring } = this;
    const slot = ring.newest(cells);
    this.remove(cells, slot);
    if (ring.hasEvicted) this.insert(cells, slot, ring.evicted, true);
  }

  /** `rank` must be below the ring's count. */
  slotAt(cells: Cells, rank: number): number {
    if (rank >= cells[this.lengthAt]) this.extendTo(cells, rank);
    return cells[this.start + rank] | 0;
  }

  valueAt(cells: Cells, rank: number): number {
    return cells[this.ring.start + this.slotAt(cells, rank)];
  }

  /** The type 7 quantile. The ring must not be empty. */
  quantile(cells: Cells, p: number): number {
    const position = (this.ring.count(cells) - 1) * p;
    const rank = position | 0;
    const lower = this.valueAt(cells, rank);
    return position > rank ? lower + (position - rank) * (this.valueAt(cells, rank + 1) - lower) : lower;
  }

  /** How many values are ≤ Q(p). */
  countUpToQuantile(cells: Cells, p: number): number {
    const count = this.ring.count(cells);
    let rank = ((count - 1) * p + POSITION_SLACK) | 0;
    const edge = this.valueAt(cells, rank++);
    while (rank < count && this.valueAt(cells, rank) === edge) rank++;
    return rank;
  }

  /** The mean of `series` on the slots of the lowest `count` values, which must have been reached already. */
  meanOn(cells: Cells, count: number, series: Ring): number {
    const { start } = this;
    const seriesStart = series.start;
    let sum = 0;
    for (let rank = 0; rank < count; rank++) sum += cells[seriesStart + (cells[start + rank] | 0)];
    return sum / count;
  }

  private remove(cells: Cells, slot: number): void {
    const end = this.start + (cells[this.lengthAt] | 0);
    let at = this.start;
    while (at < end && cells[at] !== slot) at++;
    if (at === end) return;
    for (; at + 1 < end; at++) cells[at] = cells[at + 1];
    cells[this.lengthAt]--;
  }

  /** A value that would come last is left out, since others in the ring may come before it. */
  private insert(cells: Cells, slot: number, value: number, isOldest: boolean): void {
    const { start } = this;
    const values = this.ring.start;
    const end = start + (cells[this.lengthAt] | 0);
    let at = end;
    for (; at > start; at--) {
      const before = cells[values + (cells[at - 1] | 0)];
      if (before < value || (before === value && !isOldest)) break;
      cells[at] = cells[at - 1];
    }
    if (at === end) return;
    cells[at] = slot;
    cells[this.lengthAt]++;
  }

  private extendTo(cells: Cells, rank: number): void {
    for (let length = cells[this.lengthAt] | 0; length <= rank; length++) {
      cells[this.start + length] = this.slotAfter(cells, length === 0 ? -1 : cells[this.start + length - 1] | 0);
    }
    cells[this.lengthAt] = rank + 1;
  }

  /** The slot that follows `last` in the order, or the first of all for -1. */
  private slotAfter(cells: Cells, last: number): number {
    const values = this.ring.start;
    const count = this.ring.count(cells);
    const floor = last < 0 ? Number.NEGATIVE_INFINITY : cells[values + last];
    let isPastLast = false;
    let least = Number.POSITIVE_INFINITY;
    let found = -1;
    // From the oldest on, so that the first of several equals wins.
    for (let seen = 0, slot = this.ring.newest(cells); seen < count; seen++) {
      if (++slot === count) slot = 0;
      const value = cells[values + slot];
      if (value >= least || value < floor) continue;
      if (value === floor && !isPastLast) {
        isPastLast = slot === last;
        continue;
      }
      least = value;
      found = slot;
    }
    return found;
  }
}
