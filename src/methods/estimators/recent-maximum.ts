// The highest of the last n values, for any n up to `reach`. Only the values that no later one has matched are kept,
// since no other can be the highest again. A missing value counts towards n and is never the highest.
// Example: after 5, 9, 7, 8, the highest of the last 2 and of the last 3 are 8 and 9.
import type { StateReader, StateWriter } from './state.js';

export class RecentMaximum {
  private pushes = 0;
  /** Pairs of a push's number and its value, with the values in falling order. */
  private kept: number[] = [];
  /** Where the pairs end. The array is never shortened, since V8 would then allocate it again and again. */
  private end = 0;

  constructor(private readonly reach: number) {}

  push(value: number): void {
    const { kept } = this;
    let { end } = this;
    this.pushes++;
    if (end > 0 && kept[0] <= this.pushes - this.reach) {
      end -= 2;
      for (let at = 0; at < end; at++) kept[at] = kept[at + 2];
    }
    if (!Number.isNaN(value)) {
      while (end > 0 && kept[end - 1] <= value) end -= 2;
      kept[end++] = this.pushes;
      kept[end++] = value;
    }
    this.end = end;
  }

  /** The highest of the last `count` values. Missing if all of them were. */
  ofLast(count: number = this.reach): number {
    const { kept, end } = this;
    for (let at = 0; at < end; at += 2) if (kept[at] > this.pushes - count) return kept[at + 1];
    return Number.NaN;
  }

  /** Reads both ends, and returns a sum that means nothing. See `Layout.prefetch`. */
  prefetch(): number {
    return this.end > 0 ? this.kept[0] + this.kept[this.end - 1] : 0;
  }

  divideBy(divisor: number): void {
    for (let at = 1; at < this.end; at += 2) this.kept[at] /= divisor;
  }

  save(writer: StateWriter): void {
    writer.number(this.pushes);
    writer.list(this.kept.slice(0, this.end));
  }

  restore(reader: StateReader): void {
    this.pushes = reader.number();
    this.kept = Array.from(reader.list());
    this.end = this.kept.length;
  }
}
