import type { Cells, Layout } from './layout.js';
import type { Estimator, StateReader, StateWriter } from './state.js';

// Offsets of the ring's scalars.
const PUSHES = 0;
const NEWEST = 1;

/**
 * A circular buffer of the last `capacity` rows of `width` values. A row keeps its slot until it is overwritten. An
 * estimator that reads a ring must be updated after each push, undone before the ring is, and rebuilt after a restore.
 */
export class Ring implements Estimator {
  /** The offset of slot 0 in the cells. */
  readonly start: number;
  /** The last push's slot, the offset of its row, and the row that it overwrote (NaN while the ring was filling). */
  slot = 0;
  row = 0;
  readonly evicted: Float64Array;
  private readonly at: number;

  constructor(
    layout: Layout,
    readonly capacity: number,
    readonly width: number,
  ) {
    this.at = layout.scalars(0, -1);
    this.start = layout.block(capacity * width);
    layout.pointer(this.newestAt, this.start + width, width);
    this.evicted = new Float64Array(width);
  }

  /** The offset of the scalar that holds the newest slot. */
  get newestAt(): number {
    return this.at + NEWEST;
  }

  /** Rises with each push, but starts again when the ring is restored. */
  pushes(cells: Cells): number {
    return cells[this.at + PUSHES] | 0;
  }

  count(cells: Cells): number {
    return Math.min(cells[this.at + PUSHES] | 0, this.capacity);
  }

  /** The slot of the last row pushed. */
  newest(cells: Cells): number {
    return cells[this.at + NEWEST] | 0;
  }

  /** Returns where the caller must write the new row. */
  push(cells: Cells): number {
    const { at, capacity, width, evicted } = this;
    const next = (cells[at + NEWEST] | 0) + 1;
    const slot = next === capacity ? 0 : next;
    const row = this.start + slot * width;
    cells[at + NEWEST] = this.slot = slot;
    if (cells[at + PUSHES]++ < capacity) evicted.fill(NaN);
    else for (let column = 0; column < width; column++) evicted[column] = cells[row + column];
    return (this.row = row);
  }

  undo(cells: Cells): void {
    const { at, capacity, slot, row, evicted } = this;
    for (let column = 0; column < evicted.length; column++) cells[row + column] = evicted[column];
    const isFull = --cells[at + PUSHES] >= capacity;
    cells[at + NEWEST] = isFull && slot === 0 ? capacity - 1 : slot - 1;
  }

  /** Copies a column, by slot, and returns the part of `into` that holds it. */
  copyColumn(cells: Cells, column: number, into: Float64Array): Float64Array {
    const { width } = this;
    const count = this.count(cells);
    for (let slot = 0, at = this.start + column; slot < count; slot++, at += width) into[slot] = cells[at];
    return into.subarray(0, count);
  }

  /** A column's values, oldest first. */
  inOrder(cells: Cells, column: number): number[] {
    const bySlot = [...this.copyColumn(cells, column, new Float64Array(this.capacity))];
    const oldest = this.newest(cells) + 1;
    return [...bySlot.slice(oldest), ...bySlot.slice(0, oldest)];
  }

  save(cells: Cells, writer: StateWriter): void {
    if (writer.reach !== undefined) return this.mark(cells, writer, writer.reach);
    for (let column = 0; column < this.width; column++) {
      writer.number(this.newest(cells));
      this.copyColumn(cells, column, writer.blankList(this.count(cells)));
    }
  }

  restore(cells: Cells, reader: StateReader): void {
    if (reader.isMark) return this.rewind(cells, reader);
    const { width } = this;
    for (let column = 0; column < width; column++) {
      cells[this.at + NEWEST] = reader.number();
      const values = reader.list();
      for (let slot = 0, at = this.start + column; slot < values.length; slot++, at += width) cells[at] = values[slot];
      cells[this.at + PUSHES] = values.length;
    }
  }

  private mark(cells: Cells, writer: StateWriter, reach: number): void {
    const { start, width } = this;
    const size = this.capacity * width;
    writer.number(this.count(cells));
    writer.number(this.newest(cells));
    const values = writer.blankList(Math.min(reach * width, size));
    const next = (this.newest(cells) + 1) * width;
    for (let at = 0; at < values.length; at++) values[at] = cells[start + ((next + at) % size)];
  }

  private rewind(cells: Cells, reader: StateReader): void {
    const { start, width } = this;
    const size = this.capacity * width;
    cells[this.at + PUSHES] = reader.number();
    cells[this.at + NEWEST] = reader.number();
    const values = reader.list();
    const next = (this.newest(cells) + 1) * width;
    for (let at = 0; at < values.length; at++) cells[start + ((next + at) % size)] = values[at];
  }
}
