import type { Estimator, StateReader, StateWriter } from './state.js';

/** value ← λ·value + (1−λ)·x. Fed squares it is a variance, and fed products a covariance. */
export class Ewma implements Estimator {
  private previous = NaN;

  constructor(
    private readonly lambda: number,
    public value: number,
  ) {}

  push(x: number): void {
    this.previous = this.value;
    this.value = this.lambda * this.value + (1 - this.lambda) * x;
  }

  undo(): void {
    this.value = this.previous;
  }

  save(writer: StateWriter): void {
    writer.number(this.value);
  }

  restore(reader: StateReader): void {
    this.value = reader.number();
  }
}
