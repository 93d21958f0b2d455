import type { Cells, Layout } from './layout.js';
import type { Ring } from './ring.js';
import { POSITION_SLACK } from './sorted-values.js';

// An entry is a value, the value paired with it, and their slot. Side by side, a tail is a few cache lines.
export const VALUE = 0;
export const PAIRED = 1;
export const SLOT = 2;
export const ENTRY = 3;

/**
 * A ring's lowest values, in order; among equals, the older first. Only as many are kept as have been asked for,
 * so nine pushes in ten change nothing here. When one more is needed, a pass over the ring finds it.
 */
export class LowerTail {
  /** Where the first entry lies. */
  readonly start: number;
  private readonly endAt: number;

  /** `paired` is pushed to together with `ring`. */
  constructor(
    layout: Layout,
    readonly ring: Ring,
    private readonly paired: Ring = ring,
  ) {
    this.start = layout.block(ENTRY * ring.capacity);
    this.endAt = layout.scalar(this.start);
  }

  /** Where the entries that are kept end. */
  end(cells: Cells): number {
    return cells[this.endAt] | 0;
  }

  update(cells: Cells): void {
    const { ring } = this;
    const end = this.end(cells);
    if (end === this.start) return;
    const slot = ring.newest(cells);
    const highest = cells[end - ENTRY + VALUE];
    const value = cells[ring.start + slot];
    if (ring.hasEvicted && ring.evicted <= highest) this.remove(cells, slot);
    if (value < highest) this.insert(cells, slot, value, cells[this.paired.start + slot], false);
  }

  undo(cells: Cells): void {
    const { ring } = this;
    const slot = ring.newest(cells);
    this.remove(cells, slot);
    if (ring.hasEvicted) this.insert(cells, slot, ring.evicted, this.paired.evicted, true);
  }

  /** `rank` must be below the ring's count. */
  valueAt(cells: Cells, rank: number): number {
    const at = this.start + ENTRY * rank;
    while (at >= this.end(cells)) this.extend(cells);
    return cells[at + VALUE];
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

  /** Of `VALUE` or `PAIRED`, over the first `count` entries, which must have been reached already. */
  mean(cells: Cells, count: number, field: number): number {
    let sum = 0;
    for (let at = this.start + field, end = this.start + ENTRY * count; at < end; at += ENTRY) sum += cells[at];
    return sum / count;
  }

  /** Adds the next lowest value. There must be one. */
  extend(cells: Cells): void {
    const { ring } = this;
    const end = this.end(cells);
    const slot = this.slotAfter(cells, end === this.start ? -1 : cells[end - ENTRY + SLOT] | 0);
    cells[end + VALUE] = cells[ring.start + slot];
    cells[end + PAIRED] = cells[this.paired.start + slot];
    cells[end + SLOT] = slot;
    cells[this.endAt] = end + ENTRY;
  }

  private remove(cells: Cells, slot: number): void {
    const end = this.end(cells);
    let at = this.start;
    while (at < end && cells[at + SLOT] !== slot) at += ENTRY;
    if (at === end) return;
    cells.copyWithin(at, at + ENTRY, end);
    cells[this.endAt] = end - ENTRY;
  }

  /** A value that would come last is left out, since others in the ring may come before it. */
  private insert(cells: Cells, slot: number, value: number, paired: number, isOldest: boolean): void {
    const end = this.end(cells);
    let at = end;
    while (at > this.start && (cells[at - ENTRY] > value || (isOldest && cells[at - ENTRY] === value))) at -= ENTRY;
    if (at === end) return;
    cells.copyWithin(at + ENTRY, at, end);
    cells[at + VALUE] = value;
    cells[at + PAIRED] = paired;
    cells[at + SLOT] = slot;
    cells[this.endAt] = end + ENTRY;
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
