// The rolling median: the middle value of a window, or the mean of the middle two. Missing values are left out.
// Example: in a window of 3, pushing 5, 1, 9, 2 gives the medians 5, 3, 5, 2.
// Reference: the ΔCoVaR of Mercadier et al., section 4.3.3, takes the median return as a bank's normal state.
import type { Cells, Layout } from './layout.js';
import type { Ring } from './ring.js';

/** Stands for a missing value in a ring. It takes up a slot, so that older values still leave on time. */
export const MISSING = Number.POSITIVE_INFINITY;

// Offsets of the band's scalars: its two bounds, and how many values lie below it, in it, and in the whole ring.
const LOW = 0;
const HIGH = 1;
const BELOW = 2;
const WITHIN = 3;
const PRESENT = 4;

/**
 * Only a band of values around the median is kept in order, and those outside it are just counted. When the median
 * leaves the band, a sort of the ring gives a new one.
 */
export class Median {
  private readonly at: number;
  private readonly band: number;
  /** A new band takes this many values on each side: about as far as the median wanders while the ring turns over. */
  private readonly halfBand: number;
  private readonly scratch: Float64Array;

  constructor(
    layout: Layout,
    private readonly ring: Ring,
    private readonly column: number,
  ) {
    this.at = layout.scalars(NaN, NaN, 0, 0, 0);
    this.halfBand = Math.ceil(0.7 * Math.sqrt(ring.capacity));
    // Ties can put every value in the band.
    this.band = layout.block(ring.capacity, 2 * this.halfBand);
    this.scratch = new Float64Array(ring.capacity);
  }

  update(cells: Cells): void {
    const { ring, column } = this;
    this.exchange(cells, ring.evicted, column, cells, ring.row + column);
  }

  undo(cells: Cells): void {
    const { ring, column } = this;
    this.exchange(cells, cells, ring.row + column, ring.evicted, column);
  }

  value(cells: Cells): number {
    const { at, band } = this;
    const present = cells[at + PRESENT] | 0;
    if (present === 0) return Number.NaN;
    const lowerRank = (present - 1) >> 1;
    const upperRank = present >> 1;
    if (lowerRank < cells[at + BELOW] || upperRank >= cells[at + BELOW] + cells[at + WITHIN]) this.recentre(cells);
    const rankZero = band - (cells[at + BELOW] | 0);
    return cells[rankZero + lowerRank] + 0.5 * (cells[rankZero + upperRank] - cells[rankZero + lowerRank]);
  }

  /** Call after restoring the ring. The band stays empty until the median is next read. */
  rebuild(cells: Cells): void {
    const values = this.ring.copyColumn(cells, this.column, this.scratch);
    let present = 0;
    for (let slot = 0; slot < values.length; slot++) if (values[slot] < Infinity) present++;
    cells[this.at + PRESENT] = present;
  }

  private recentre(cells: Cells): void {
    const { at } = this;
    const sorted = this.ring.copyColumn(cells, this.column, this.scratch).sort();
    const present = cells[at + PRESENT] | 0;
    let first = Math.max(0, (present >> 1) - this.halfBand);
    let end = Math.min(present, (present >> 1) + this.halfBand);
    while (first > 0 && sorted[first - 1] === sorted[first]) first--;
    while (end < present && sorted[end] === sorted[end - 1]) end++;
    for (let rank = first; rank < end; rank++) cells[this.band + rank - first] = sorted[rank];
    cells[at + LOW] = sorted[first];
    cells[at + HIGH] = sorted[end - 1];
    cells[at + BELOW] = first;
    cells[at + WITHIN] = end - first;
  }

  /** Swaps one value for another. They are passed as offsets, since V8 allocates to pass a fractional number. */
  private exchange(cells: Cells, from: Float64Array, fromAt: number, to: Float64Array, toAt: number): void {
    const { at, band } = this;
    const leaving = from[fromAt];
    const arriving = to[toAt];
    const low = cells[at + LOW];
    const high = cells[at + HIGH];
    // Which side a value falls on is a coin toss, which as a branch would be mispredicted half of the time.
    cells[at + BELOW] += +(arriving < low) - +(leaving < low);
    cells[at + PRESENT] += +(arriving < Infinity) - +(leaving < Infinity);
    if (+(leaving >= low) & +(leaving <= high)) {
      const last = band + (--cells[at + WITHIN] | 0);
      let place = band;
      while (cells[place] < leaving) place++;
      for (; place < last; place++) cells[place] = cells[place + 1];
    }
    if (+(arriving >= low) & +(arriving <= high)) {
      let place = band + (cells[at + WITHIN]++ | 0);
      for (; place > band && cells[place - 1] > arriving; place--) cells[place] = cells[place - 1];
      cells[place] = arriving;
    }
  }
}
