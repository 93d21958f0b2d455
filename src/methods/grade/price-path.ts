import { RecentMaximum } from '../estimators/recent-maximum.js';
import type { StateReader, StateWriter } from '../estimators/state.js';

/** An instrument's last close and its recent highs, with splits applied. */
export class PricePath {
  lastClose = NaN;
  private readonly highs: RecentMaximum;

  constructor(reach: number) {
    this.highs = new RecentMaximum(reach);
  }

  push(close: number): void {
    this.lastClose = close;
    this.highs.push(close);
  }

  /** The highest of the last `closes` closes. */
  highOf(closes: number): number {
    return this.highs.ofLast(closes);
  }

  /** How far a next close at `price` would lie below the highest of that many closes, itself included. */
  fallTo(price: number, closes: number): number {
    const high = this.highs.ofLast(closes - 1);
    return high > price ? 1 - price / high : 0;
  }

  prefetch(): number {
    return this.lastClose + this.highs.prefetch();
  }

  split(ratio: number): void {
    this.lastClose /= ratio;
    this.highs.divideBy(ratio);
  }

  save(writer: StateWriter): void {
    writer.number(this.lastClose);
    this.highs.save(writer);
  }

  restore(reader: StateReader): void {
    this.lastClose = reader.number();
    this.highs.restore(reader);
  }
}
