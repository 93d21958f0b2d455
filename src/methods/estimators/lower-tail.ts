// The lowest values of a window in order, and its quantiles. Counting n sorted values from 0, the quantile Q(p) lies at
// the place p·(n−1), and is interpolated between its two neighbours (R's type 7).
// Example: the values 3, −4, 1, −2, 5 have Q(10%) = −3.2.
// Reference: the historical value at risk of Mercadier et al., section 4.2.2, is −Q(5%).
import type { Cells, Layout } from './layout.js';
import type { Ring } from './ring.js';

/**
 * An entry is three numbers: a value, the value paired with it, and their slot in the ring. `OUTDATED` marks a cached
 * result that must be worked out again. Each file copies these into constants of its own, which V8 can inline.
 */
export const TAIL = { VALUE: 0, PAIRED: 1, SLOT: 2, ENTRY: 3, OUTDATED: -1 };
const { VALUE, PAIRED, SLOT, ENTRY, OUTDATED } = TAIL;

// Offsets of the tail's scalars: where the sorted entries end, and the value of the last of them.
const END = 0;
const HIGHEST = 1;

/** A pass over the ring finds several entries at little more than the cost of one. */
const ENTRIES_PER_PASS = 6;
/** About how many entries come to be sorted with the default settings. It bears only on speed. */
const USUAL_ENTRIES = 32;

/**
 * Only about as many values are kept sorted as have been asked for, so most pushes change nothing. When more are
 * needed, a pass over the ring finds them. Of two equal values, the older comes first.
 */
export class LowerTail {
  /** Where the first entry lies. */
  readonly start: number;
  private readonly at: number;
  private readonly reaches: number[] = [];

  constructor(
    private readonly layout: Layout,
    readonly ring: Ring,
    private readonly column: number,
    private readonly pairedColumn: number = column,
  ) {
    this.start = layout.block(ENTRY * ring.capacity, ENTRY * USUAL_ENTRIES);
    this.at = layout.scalars(this.start, -Infinity);
  }

  /**
   * Reserves scalars for a cached result, such as a tail mean. The first holds the offset of the last entry that the
   * result depends on. A change at or before that entry sets it to `OUTDATED`.
   */
  keptResult(...others: number[]): number {
    const at = this.layout.scalars(OUTDATED, ...others);
    this.reaches.push(at);
    return at;
  }

  update(cells: Cells): void {
    const { ring, column } = this;
    const highest = cells[this.at + HIGHEST];
    if (ring.evicted[column] <= highest) this.removeNewestSlot(cells);
    if (cells[ring.row + column] < highest) this.insert(cells, cells, ring.row, false);
  }

  undo(cells: Cells): void {
    const { ring, column } = this;
    const highest = cells[this.at + HIGHEST];
    if (cells[ring.row + column] <= highest) this.removeNewestSlot(cells);
    if (ring.evicted[column] <= highest) this.insert(cells, ring.evicted, 0, true);
  }

  /** Sorts further values until the entry at this offset exists, and returns the offset at which the entries end. */
  reach(cells: Cells, entry: number): number {
    while (entry >= cells[this.at + END]) this.extend(cells);
    return cells[this.at + END] | 0;
  }

  /** The type 7 quantile. The ring must not be empty. */
  quantile(cells: Cells, p: number): number {
    const position = (this.ring.count(cells) - 1) * p;
    const rank = position | 0;
    const lower = this.start + ENTRY * rank;
    const upper = position > rank ? lower + ENTRY : lower;
    this.reach(cells, upper);
    return cells[lower] + (position - rank) * (cells[upper] - cells[lower]);
  }

  /** Missing where no value is below the limit. */
  meanBelow(cells: Cells, limit: number): number {
    const { start, at } = this;
    const whole = start + ENTRY * this.ring.count(cells);
    while (cells[at + HIGHEST] < limit && cells[at + END] < whole) this.extend(cells);
    let sum = 0;
    let count = 0;
    for (let entry = start; entry < whole && cells[entry] < limit; entry += ENTRY, count++) sum += cells[entry];
    return sum / count;
  }

  /** Appends the next lowest values of the ring. At least one must be left. */
  private extend(cells: Cells): void {
    const { ring, column, pairedColumn } = this;
    const { width, start: rows } = ring;
    const count = ring.count(cells);
    const first = cells[this.at + END] | 0;
    const limit = Math.min(first + ENTRY * ENTRIES_PER_PASS, this.start + ENTRY * count);
    const floor = cells[this.at + HIGHEST];
    const lastKept = first === this.start ? -1 : cells[first - ENTRY + SLOT] | 0;
    let isPastLastKept = false;
    let end = first;
    let bar = Number.POSITIVE_INFINITY;
    // From the oldest on, so that the older of two equals comes first.
    for (let seen = 0, slot = ring.newest(cells); seen < count; seen++) {
      if (++slot === count) slot = 0;
      const value = cells[rows + slot * width + column];
      if (value >= bar || value < floor) continue;
      if (value === floor && !isPastLastKept) {
        isPastLastKept = slot === lastKept;
        continue;
      }
      if (end < limit) end += ENTRY;
      let entry = end - ENTRY;
      for (; entry > first && cells[entry - ENTRY] > value; entry -= ENTRY) {
        cells[entry + VALUE] = cells[entry - ENTRY + VALUE];
        cells[entry + SLOT] = cells[entry - ENTRY + SLOT];
      }
      cells[entry + VALUE] = value;
      cells[entry + SLOT] = slot;
      if (end === limit) bar = cells[end - ENTRY];
    }
    if (end === first) throw new RangeError('The window holds a value that is not a finite number');
    for (let entry = first; entry < end; entry += ENTRY) {
      cells[entry + PAIRED] = cells[rows + (cells[entry + SLOT] | 0) * width + pairedColumn];
    }
    this.changed(cells, first, end);
  }

  private removeNewestSlot(cells: Cells): void {
    const { slot } = this.ring;
    const end = cells[this.at + END] | 0;
    let entry = this.start;
    while (entry < end && cells[entry + SLOT] !== slot) entry += ENTRY;
    if (entry === end) return;
    cells.copyWithin(entry, entry + ENTRY, end);
    this.changed(cells, entry, end - ENTRY);
  }

  /** Inserts the row at offset `row`, unless it would come last: an unsorted value in the ring might be lower. */
  private insert(cells: Cells, source: Float64Array, row: number, isOldest: boolean): void {
    const value = source[row + this.column];
    const end = cells[this.at + END] | 0;
    let entry = this.start;
    while (entry < end && (cells[entry] < value || (cells[entry] === value && !isOldest))) entry += ENTRY;
    if (entry === end) return;
    cells.copyWithin(entry + ENTRY, entry, end);
    cells[entry + VALUE] = value;
    cells[entry + PAIRED] = source[row + this.pairedColumn];
    cells[entry + SLOT] = this.ring.slot;
    this.changed(cells, entry, end + ENTRY);
  }

  private changed(cells: Cells, from: number, end: number): void {
    cells[this.at + END] = end;
    cells[this.at + HIGHEST] = end === this.start ? Number.NEGATIVE_INFINITY : cells[end - ENTRY];
    for (const reach of this.reaches) if (from <= cells[reach]) cells[reach] = OUTDATED;
  }
}
