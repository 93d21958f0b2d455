import type { Estimator, StateReader, StateWriter } from './state.js';
import type { Window } from './window.js';

const NONE = -1;
/** Distances this small are rounding. The data are returns, of order 0.01 to 1. */
const TOLERANCE = 1e-13;
/** Each pivot lowers the loss, so only rounding could make them go round in a circle. */
const MOST_PIVOTS = 1000;

// Scratch space, shared because a fit runs to its end before another starts.
const MOST_POINTS = 10_000;
const onLine = new Int32Array(MOST_POINTS);
const crossingSlot = new Int32Array(MOST_POINTS);
const crossingDistance = new Float64Array(MOST_POINTS);

/**
 * The exact slope of the τ-quantile regression, with intercept, of one window on another (Koenker and Bassett, 1978).
 *
 * The best line runs through two of the points, and a line is the best if turning it about any point on it raises the
 * loss. So we start from yesterday's line and turn it while that helps. On most days one pass shows that it still holds.
 */
export class QuantileRegression implements Estimator {
  /** Missing while all x are equal. */
  slope = NaN;
  private anchor = NONE;
  private partner = NONE;
  private previousAnchor = NONE;
  private previousPartner = NONE;

  // What `survey` found about the line in hand.
  private onLineCount = 0;
  private excessCount = NaN;
  private excessMoment = NaN;

  constructor(
    private readonly x: Window,
    private readonly y: Window,
    private readonly tau: number,
  ) {}

  /** Call after each push to the two windows. */
  refit(): void {
    this.previousAnchor = this.anchor;
    this.previousPartner = this.partner;
    if (this.anchor === NONE) {
      this.anchor = 0;
      this.slope = 0;
    } else if (this.anchor === this.x.newest || this.partner === this.x.newest) {
      // One of the line's two points has just left the window.
      if (this.anchor === this.x.newest) this.anchor = this.partner;
      this.partner = NONE;
    }
    for (let pivots = 0; pivots < MOST_PIVOTS; pivots++) {
      this.survey();
      if (!this.improve()) return;
    }
  }

  undo(): void {
    this.runThrough(this.previousAnchor, this.previousPartner);
  }

  /** Finds the points on the line, and by how much those below it outweigh τ times all, in number and in x. */
  private survey(): void {
    const { slope } = this;
    const xs = this.x.values;
    const ys = this.y.values;
    const count = this.x.count;
    const intercept = ys[this.anchor] - slope * xs[this.anchor];
    const tolerance = this.residualTolerance();
    let sumOfAll = 0;
    let sumBelow = 0;
    let countBelow = 0;
    let onLineCount = 0;
    for (let slot = 0; slot < count; slot++) {
      const x = xs[slot];
      const residual = ys[slot] - slope * x - intercept;
      sumOfAll += x;
      if (residual > tolerance) continue;
      if (residual >= -tolerance) onLine[onLineCount++] = slot;
      else {
        countBelow++;
        sumBelow += x;
      }
    }
    this.onLineCount = onLineCount;
    this.excessCount = countBelow - this.tau * count;
    this.excessMoment = sumBelow - this.tau * sumOfAll;
  }

  /** Turns the line the way that lowers the loss fastest. False once there is no such way. */
  private improve(): boolean {
    const xs = this.x.values;
    if (this.partner === NONE) this.adoptPartnerOnLine();
    // A line through one point alone must move on to a second, even if that gains nothing.
    let steepest = this.partner === NONE ? Infinity : -TOLERANCE;
    let pivot = NONE;
    let direction = 0;
    for (let candidate = 0; candidate < this.onLineCount; candidate++) {
      const pivotX = xs[onLine[candidate]];
      let rateUp = this.excessMoment - this.excessCount * pivotX;
      let rateDown = -rateUp;
      for (let other = 0; other < this.onLineCount; other++) {
        const offset = xs[onLine[other]] - pivotX;
        if (offset > 0) rateUp += offset;
        else rateDown -= offset;
      }
      if (rateUp >= steepest && rateDown >= steepest) continue;
      steepest = Math.min(rateUp, rateDown);
      direction = rateUp < rateDown ? 1 : -1;
      pivot = onLine[candidate];
    }
    if (pivot === NONE) return false;
    const partner = this.bestStop(pivot, direction, steepest);
    this.runThrough(partner === NONE ? NONE : pivot, partner);
    return partner !== NONE;
  }

  private adoptPartnerOnLine(): void {
    const xs = this.x.values;
    let widest = TOLERANCE;
    for (let candidate = 0; candidate < this.onLineCount; candidate++) {
      const width = Math.abs(xs[onLine[candidate]] - xs[this.anchor]);
      if (width <= widest) continue;
      widest = width;
      this.partner = onLine[candidate];
    }
    if (this.partner !== NONE) this.runThrough(this.anchor, this.partner);
  }

  /** Turning about `pivot`, each point that the line crosses slows the gain. Returns the one at which it ends. */
  private bestStop(pivot: number, direction: number, startingRate: number): number {
    const { slope } = this;
    const xs = this.x.values;
    const ys = this.y.values;
    const pivotX = xs[pivot];
    const pivotY = ys[pivot];
    const tolerance = this.residualTolerance();
    let crossings = 0;
    for (let slot = 0, count = this.x.count; slot < count; slot++) {
      const offset = xs[slot] - pivotX;
      const residual = ys[slot] - pivotY - slope * offset;
      const distance = (direction * residual) / offset;
      crossingSlot[crossings] = slot;
      crossingDistance[crossings] = distance;
      // Half of the points lie ahead, at random, so a branch here would be mispredicted half of the time.
      crossings += +(distance > 0) & +(Math.abs(residual) > tolerance) & +(Math.abs(offset) > TOLERANCE);
    }
    let stop = NONE;
    for (let rate = startingRate; crossings > 0 && (stop === NONE || rate < 0);) {
      const nearest = indexOfLeast(crossingDistance, crossings);
      stop = crossingSlot[nearest];
      rate += Math.abs(xs[stop] - pivotX);
      crossings--;
      crossingSlot[nearest] = crossingSlot[crossings];
      crossingDistance[nearest] = crossingDistance[crossings];
    }
    return stop;
  }

  private residualTolerance(): number {
    return TOLERANCE * (1 + Math.abs(this.slope));
  }

  private runThrough(anchor: number, partner: number): void {
    const xs = this.x.values;
    const ys = this.y.values;
    this.anchor = anchor;
    this.partner = partner;
    this.slope = anchor === NONE ? NaN : (ys[partner] - ys[anchor]) / (xs[partner] - xs[anchor]);
  }

  /** The windows are saved, restored and undone by their owner, before this. */
  save(writer: StateWriter): void {
    writer.number(this.anchor);
    writer.number(this.partner);
  }

  restore(reader: StateReader): void {
    this.runThrough(reader.number() | 0, reader.number() | 0);
  }
}

function indexOfLeast(values: Float64Array, count: number): number {
  let least = values[0];
  let index = 0;
  for (let at = 1; at < count; at++) {
    if (values[at] >= least) continue;
    least = values[at];
    index = at;
  }
  return index;
}
