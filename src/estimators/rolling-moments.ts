import type { Estimator, StateReader, StateWriter } from './state.js';
import { Window } from './window.js';

/**
 * The mean and sample deviation of a window, without drift. Subtracting a value that leaves would keep its rounding
 * error for ever, so nothing is subtracted. The ring's slots up to the newest are summed as they arrive (Welford), the
 * older slots after it were summed from the far end when the ring last wrapped, and the two parts are merged (Chan).
 */
export class RollingMoments implements Estimator {
  private readonly ring: Window;
  /** For each slot, the mean and the sum of squared deviations from there to the end of the ring. */
  private readonly olderPart: Float64Array;
  private newerMean = 0;
  private newerSquares = 0;
  private meanBeforePush = NaN;
  private squaresBeforePush = NaN;

  constructor(capacity: number) {
    this.ring = new Window(capacity);
    this.olderPart = new Float64Array(2 * (capacity + 1));
  }

  push(value: number): void {
    this.meanBeforePush = this.newerMean;
    this.squaresBeforePush = this.newerSquares;
    this.ring.push(value);
    if (this.ring.newest === 0) this.sumOlderPart();
    this.addToNewerPart(this.ring.newest);
  }

  undo(): void {
    this.ring.undo();
    this.newerMean = this.meanBeforePush;
    this.newerSquares = this.squaresBeforePush;
  }

  mean(): number {
    const { count, newest } = this.ring;
    const gap = this.olderPart[2 * (newest + 1)] - this.newerMean;
    return this.newerMean + (gap * (count - newest - 1)) / count;
  }

  deviation(): number {
    const { count, newest } = this.ring;
    if (count < 2) return NaN;
    const newerCount = newest + 1;
    const gap = this.olderPart[2 * newerCount] - this.newerMean;
    const between = (gap * gap * newerCount * (count - newerCount)) / count;
    return Math.sqrt((this.newerSquares + this.olderPart[2 * newerCount + 1] + between) / (count - 1));
  }

  private addToNewerPart(slot: number): void {
    const value = this.ring.values[slot];
    const meanBefore = slot === 0 ? value : this.newerMean;
    this.newerMean = meanBefore + (value - meanBefore) / (slot + 1);
    this.newerSquares = slot === 0 ? 0 : this.newerSquares + (value - meanBefore) * (value - this.newerMean);
  }

  private sumOlderPart(): void {
    const { values, count, newest } = this.ring;
    let mean = 0;
    let squares = 0;
    for (let slot = count - 1; slot > newest; slot--) {
      const offset = values[slot] - mean;
      mean += offset / (count - slot);
      squares += offset * (values[slot] - mean);
      this.olderPart[2 * slot] = mean;
      this.olderPart[2 * slot + 1] = squares;
    }
  }

  save(writer: StateWriter): void {
    this.ring.save(writer);
  }

  restore(reader: StateReader): void {
    this.ring.restore(reader);
    this.olderPart.fill(0);
    this.sumOlderPart();
    for (let slot = 0; slot <= this.ring.newest; slot++) this.addToNewerPart(slot);
  }
}
