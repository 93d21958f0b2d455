import type { Cells, Layout } from './layout.js';
import type { Estimator, StateReader, StateWriter } from './state.js';

/**
 * The last `capacity` values. A value keeps its slot for as long as it stays.
 * What follows a ring is updated after each push to it, undone before it, and rebuilt after it is restored.
 */
export class Ring implements Estimator {
  /** Where slot 0 lies. */
  readonly start: number;
  /** Of the last push: whether it overwrote a value, and which. */
  hasEvicted = false;
  evicted = Number.NaN;
  private readonly countAt: number;
  private readonly newestAt: number;

  constructor(
    layout: Layout,
    readonly capacity: number,
  ) {
    this.countAt = layout.scalar();
    this.newestAt = layout.scalar(-1);
    this.start = layout.block(capacity);
  }

  count(cells: Cells): number {
    return cells[this.countAt] | 0;
  }

  /** The slot of the last value pushed. */
  newest(cells: Cells): number {
    return cells[this.newestAt] | 0;
  }

  push(cells: Cells, value: number): void {
    const next = this.newest(cells) + 1;
    const slot = next === this.capacity ? 0 : next;
    cells[this.newestAt] = slot;
    this.evicted = cells[this.start + slot];
    cells[this.start + slot] = value;
    this.hasEvicted = this.count(cells) === this.capacity;
    if (!this.hasEvicted) cells[this.countAt]++;
  }

  undo(cells: Cells): void {
    const slot = this.newest(cells);
    cells[this.start + slot] = this.evicted;
    cells[this.newestAt] = this.hasEvicted && slot === 0 ? this.capacity - 1 : slot - 1;
    if (!this.hasEvicted) cells[this.countAt]--;
  }

  /** By slot. It is a view, and not for the hot path. */
  values(cells: Cells): Float64Array {
    return cells.subarray(this.start, this.start + this.count(cells));
  }

  save(cells: Cells, writer: StateWriter): void {
    writer.number(this.newest(cells));
    writer.list(this.values(cells));
  }

  restore(cells: Cells, reader: StateReader): void {
    cells[this.newestAt] = reader.number();
    const values = reader.list();
    cells.set(values, this.start);
    cells[this.countAt] = values.length;
  }
}
