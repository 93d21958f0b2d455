import type { Cells, Layout } from './layout.js';
import { Ring } from './ring.js';
import { SortedValues } from './sorted-values.js';
import type { Estimator, StateReader, StateWriter } from './state.js';

/** A missing value still ages the others. It waits above them all, where the median does not look. */
const MISSING = Number.POSITIVE_INFINITY;

/** The median of those of the last `capacity` values that are not missing. */
export class RollingMedian implements Estimator {
  private readonly ring: Ring;
  private readonly sorted: SortedValues;

  constructor(layout: Layout, capacity: number) {
    this.ring = new Ring(layout, capacity);
    this.sorted = new SortedValues(layout, this.ring);
  }

  push(cells: Cells, value: number): void {
    this.ring.push(cells, Number.isNaN(value) ? MISSING : value);
    this.sorted.update(cells);
  }

  median(cells: Cells): number {
    return this.sorted.quantile(cells, 0.5, this.sorted.countBelow(cells, MISSING, this.ring.count(cells)));
  }

  undo(cells: Cells): void {
    this.sorted.undo(cells);
    this.ring.undo(cells);
  }

  save(cells: Cells, writer: StateWriter): void {
    this.ring.save(cells, writer);
  }

  restore(cells: Cells, reader: StateReader): void {
    this.ring.restore(cells, reader);
    this.sorted.rebuild(cells);
  }
}
