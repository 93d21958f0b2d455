// How many of the last n trials were hits: count ← count + the new trial − the trial that leaves the window.
// Example: in a window of 3, the trials 1, 1, 0, 1 leave a count of 2.
import type { Cells, Layout } from './layout.js';
import type { Restorable, StateReader, StateWriter } from './state.js';

/** The trials are stored as bits, 32 to a cell. */
export class RollingCount implements Restorable {
  private readonly pushedAt: number;
  private readonly hitsAt: number;
  private readonly start: number;
  private readonly words: number;

  constructor(
    layout: Layout,
    private readonly capacity: number,
  ) {
    this.pushedAt = layout.scalars(0);
    this.hitsAt = layout.scalars(0);
    this.words = Math.ceil(capacity / 32);
    this.start = layout.block(this.words, this.words);
  }

  hits(cells: Cells): number {
    return cells[this.hitsAt];
  }

  trials(cells: Cells): number {
    return Math.min(cells[this.pushedAt], this.capacity);
  }

  push(cells: Cells, isHit: boolean): void {
    const slot = (cells[this.pushedAt]++ | 0) % this.capacity;
    const word = this.start + (slot >> 5);
    const bit = 1 << (slot & 31);
    if (isHit === ((cells[word] & bit) !== 0)) return;
    cells[word] ^= bit;
    cells[this.hitsAt] += isHit ? 1 : -1;
  }

  save(cells: Cells, writer: StateWriter): void {
    writer.number(cells[this.pushedAt]);
    writer.number(cells[this.hitsAt]);
    writer.list(cells.subarray(this.start, this.start + this.words));
  }

  restore(cells: Cells, reader: StateReader): void {
    cells[this.pushedAt] = reader.number();
    cells[this.hitsAt] = reader.number();
    cells.set(reader.list(), this.start);
  }
}
