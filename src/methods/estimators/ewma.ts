// An exponentially weighted moving average: value ← λ·value + (1−λ)·x. Pushing squared returns makes it a variance, and
// pushing products of two returns a covariance.
// Example: with λ = 0.9 and a start of 1, pushing 2 and then 5 gives 1.10 and then 1.49.
// Reference: Mercadier et al., sections 4.2.2 and 4.3.2.
import type { Cells, Layout } from './layout.js';
import type { Estimator, StateReader, StateWriter } from './state.js';

export class Ewma implements Estimator {
  private readonly at: number;
  private previous = Number.NaN;

  constructor(
    layout: Layout,
    private readonly lambda: number,
    start: number,
  ) {
    this.at = layout.scalars(start);
  }

  value(cells: Cells): number {
    return cells[this.at];
  }

  push(cells: Cells, x: number): void {
    this.previous = cells[this.at];
    cells[this.at] = this.lambda * this.previous + (1 - this.lambda) * x;
  }

  undo(cells: Cells): void {
    cells[this.at] = this.previous;
  }

  save(cells: Cells, writer: StateWriter): void {
    writer.number(cells[this.at]);
  }

  restore(cells: Cells, reader: StateReader): void {
    cells[this.at] = reader.number();
  }
}
