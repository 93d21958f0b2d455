// The highest of the last n values, for any n up to `reach`. Only the values that no later one has matched are kept,
// since no other can be the highest again. A missing value counts towards n and is never the highest.
// Example: after 5, 9, 7, 8, the highest of the last 2 and of the last 3 are 8 and 9.
import type { StateReader, StateWriter } from './state.js';

export class RecentMaximum {
  private pushes = 0;
  /** Pairs of a push's number and its value, with the values in falling order. */
  private kept: number[] = [];

  constructor(private readonly reach: number) {}

  push(value: number): void {
    const { kept } = this;
    if (kept[0] <= ++this.pushes - this.reach) kept.splice(0, 2);
    if (Number.isNaN(value)) return;
    while (kept.length > 0 && kept[kept.length - 1] <= value) {
      kept.pop();
      kept.pop();
    }
    kept.push(this.pushes, value);
  }

  /** The highest of the last `count` values. Missing if all of them were. */
  ofLast(count: number = this.reach): number {
    const { kept } = this;
    for (let at = 0; at < kept.length; at += 2) if (kept[at] > this.pushes - count) return kept[at + 1];
    return Number.NaN;
  }

  divideBy(divisor: number): void {
    for (let at = 1; at < this.kept.length; at += 2) this.kept[at] /= divisor;
  }

  save(writer: StateWriter): void {
    writer.number(this.pushes);
    writer.list(this.kept);
  }

  restore(reader: StateReader): void {
    this.pushes = reader.number();
    this.kept = Array.from(reader.list());
  }
}
