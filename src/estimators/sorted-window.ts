import type { Estimator, StateReader, StateWriter } from './state.js';
import { Window } from './window.js';

/** Keeps a position such as 140 × 0.05 from rounding to just under a whole number. */
const POSITION_SLACK = 1e-9;

/** A window that is always in order: a push moves the slots between the old value's rank and the new one's. */
export class SortedWindow implements Estimator {
  readonly ring: Window;
  /** Slots by rising value; among equal values, the older first. */
  readonly order: Uint16Array;
  private vacatedRank = 0;
  private takenRank = 0;

  constructor(capacity: number) {
    this.ring = new Window(capacity);
    this.order = new Uint16Array(capacity);
  }

  /** The value must not be NaN, which has no rank. */
  push(value: number): void {
    const { ring } = this;
    const isFull = ring.count === ring.capacity;
    // The value that leaves is the oldest, so it is the first of its equals.
    this.vacatedRank = isFull ? this.countBelow(ring.values[ring.next]) : ring.count;
    const above = this.countUpTo(value);
    this.takenRank = above > this.vacatedRank ? above - 1 : above;
    ring.push(value);
    this.move(this.vacatedRank, this.takenRank);
  }

  undo(): void {
    this.move(this.takenRank, this.vacatedRank);
    this.ring.undo();
  }

  at(rank: number): number {
    return this.ring.values[this.order[rank]];
  }

  /** The type 7 quantile of the lowest `count` values. */
  quantile(p: number, count: number = this.ring.count): number {
    if (count === 0) return NaN;
    const position = (count - 1) * p;
    const rank = position | 0;
    const lower = this.at(rank);
    return rank + 1 < count ? lower + (position - rank) * (this.at(rank + 1) - lower) : lower;
  }

  /** How many values are ≤ Q(p). Never 0 unless the window is empty. */
  tailCount(p: number): number {
    const { count } = this.ring;
    if (count === 0) return 0;
    let rank = ((count - 1) * p + POSITION_SLACK) | 0;
    const edge = this.at(rank);
    while (rank < count && this.at(rank) === edge) rank++;
    return rank;
  }

  /** The mean of `series` on the slots of this window's lowest `count` values. */
  meanOnLowest(count: number, series: Float64Array): number {
    const { order } = this;
    let sum = 0;
    for (let rank = 0; rank < count; rank++) sum += series[order[rank]];
    return sum / count;
  }

  countBelow(value: number): number {
    const { order } = this;
    const { values } = this.ring;
    let low = 0;
    for (let high = this.ring.count; low < high;) {
      const middle = (low + high) >> 1;
      if (values[order[middle]] < value) low = middle + 1;
      else high = middle;
    }
    return low;
  }

  private countUpTo(value: number): number {
    let rank = this.countBelow(value);
    while (rank < this.ring.count && this.at(rank) === value) rank++;
    return rank;
  }

  /** Closes the gap at rank `from`, and puts the newest slot at rank `to`. */
  private move(from: number, to: number): void {
    const { order } = this;
    if (from < to) order.copyWithin(from, from + 1, to + 1);
    else if (from > to) order.copyWithin(to + 1, to, from);
    order[to] = this.ring.newest;
  }

  save(writer: StateWriter): void {
    this.ring.save(writer);
  }

  restore(reader: StateReader): void {
    const { ring } = this;
    ring.restore(reader);
    const sorted = ring.values.slice(0, ring.count).sort();
    const equalsPlaced = new Uint16Array(ring.count);
    for (let age = ring.count - 1; age >= 0; age--) {
      const slot = (ring.newest - age + ring.capacity) % ring.capacity;
      const rank = firstRankOf(sorted, ring.values[slot]);
      this.order[rank + equalsPlaced[rank]++] = slot;
    }
  }
}

function firstRankOf(sorted: Float64Array, value: number): number {
  let low = 0;
  for (let span = sorted.length; span > 1; span -= span >> 1) {
    low += (span >> 1) * Number(sorted[low + (span >> 1) - 1] < value);
  }
  return low;
}
