import type { Estimator, StateReader, StateWriter } from './state.js';

/** The last `capacity` values, in a ring. A value keeps its slot for as long as it stays. */
export class Window implements Estimator {
  readonly values: Float64Array;
  count = 0;
  /** The slot of the last value pushed. */
  newest = -1;
  private evicted = NaN;
  private wasFull = false;

  constructor(readonly capacity: number) {
    this.values = new Float64Array(capacity);
  }

  /** The slot that the next push will write. */
  get next(): number {
    return this.newest + 1 === this.capacity ? 0 : this.newest + 1;
  }

  /** 0 for the newest value. */
  ageOf(slot: number): number {
    return slot <= this.newest ? this.newest - slot : this.newest - slot + this.capacity;
  }

  push(value: number): void {
    this.newest = this.next;
    this.evicted = this.values[this.newest];
    this.values[this.newest] = value;
    this.wasFull = this.count === this.capacity;
    if (!this.wasFull) this.count++;
  }

  undo(): void {
    this.values[this.newest] = this.evicted;
    if (!this.wasFull) this.count--;
    this.newest = this.wasFull && this.newest === 0 ? this.capacity - 1 : this.newest - 1;
  }

  save(writer: StateWriter): void {
    writer.number(this.newest);
    writer.list(this.values.subarray(0, this.count));
  }

  restore(reader: StateReader): void {
    this.newest = reader.number() | 0;
    const values = reader.list();
    this.values.set(values);
    this.count = values.length;
  }
}
