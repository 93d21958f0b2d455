import { SortedWindow } from './sorted-window.js';
import type { Estimator, StateReader, StateWriter } from './state.js';

/** The median of those of the last `capacity` values that are not missing. */
export class RollingMedian implements Estimator {
  private readonly window: SortedWindow;

  constructor(capacity: number) {
    this.window = new SortedWindow(capacity);
  }

  push(value: number): void {
    // A missing value still ages the others. It waits above them all, where the median does not look.
    this.window.push(Number.isNaN(value) ? Infinity : value);
  }

  median(): number {
    return this.window.quantile(0.5, this.window.countBelow(Infinity));
  }

  undo(): void {
    this.window.undo();
  }

  save(writer: StateWriter): void {
    this.window.save(writer);
  }

  restore(reader: StateReader): void {
    this.window.restore(reader);
  }
}
