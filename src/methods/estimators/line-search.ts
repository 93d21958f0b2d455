import type { Cells } from './layout.js';

/** A point is a row of a ring. Distances within the tolerance are rounding: the data are returns, of order 0.01 to 1. */
export const PLANE = { Y: 0, X: 1, POINT: 2, NONE: -1, TOLERANCE: 1e-13 };
const { Y, X, POINT, NONE, TOLERANCE } = PLANE;
/** Each pivot lowers the loss, so only rounding could make them go round in a circle. */
const MOST_PIVOTS = 1000;

// Scratch space, shared because a fit runs to its end before another starts.
const MOST_POINTS = 10_000;
const onLine = new Int32Array(MOST_POINTS);
const crossingSlot = new Int32Array(MOST_POINTS);
const crossingDistance = new Float64Array(MOST_POINTS);

/** A residual no larger than this is on the line. */
export function residualTolerance(slope: number): number {
  return TOLERANCE * (1 + Math.abs(slope));
}

/**
 * Finds the line of least quantile loss. That line runs through two of the points, and a line is the best if turning it
 * about any point on it raises the loss. So we turn the line that we are given for as long as that helps.
 */
export class LineSearch {
  /** The slots of two points on the line, and its slope, which is missing where all x are equal. */
  anchor = NONE;
  partner = NONE;
  slope = Number.NaN;
  /** The results of the last `survey`. */
  onLineCount = 0;
  excessCount = Number.NaN;
  excessMoment = Number.NaN;
  private cells: Cells = new Float64Array(0);
  private count = 0;
  private readonly xs: number;
  private readonly ys: number;

  /** `start` is where the first point lies in the cells. */
  constructor(
    start: number,
    private readonly tau: number,
  ) {
    this.xs = start + X;
    this.ys = start + Y;
  }

  /** Starts from the line through `anchor` with that slope. `partner` may be NONE. */
  run(cells: Cells, count: number, anchor: number, partner: number, slope: number): void {
    this.cells = cells;
    this.count = count;
    this.anchor = anchor;
    this.partner = partner;
    this.slope = slope;
    for (let pivots = 0; pivots < MOST_PIVOTS; pivots++) {
      this.survey();
      if (!this.improve()) return;
    }
    this.onLineCount = 0;
  }

  /** Finds the points on the line. Over those below it, sums 1 and x, and subtracts τ times the same sums over all. */
  private survey(): void {
    const { cells, xs, ys, count, slope } = this;
    const intercept = cells[ys + POINT * this.anchor] - slope * cells[xs + POINT * this.anchor];
    const tolerance = residualTolerance(slope);
    let sumOfAll = 0;
    let sumBelow = 0;
    let countBelow = 0;
    let onLineCount = 0;
    for (let slot = 0; slot < count; slot++) {
      const x = cells[xs + POINT * slot];
      const residual = cells[ys + POINT * slot] - slope * x - intercept;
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
    const { cells, xs } = this;
    if (this.partner === NONE) this.adoptPartnerOnLine();
    // A line through one point alone must move on to a second, even if that gains nothing.
    let steepest = this.partner === NONE ? Number.POSITIVE_INFINITY : -TOLERANCE;
    let pivot = NONE;
    let direction = 0;
    for (let candidate = 0; candidate < this.onLineCount; candidate++) {
      const pivotX = cells[xs + POINT * onLine[candidate]];
      let rateUp = this.excessMoment - this.excessCount * pivotX;
      let rateDown = -rateUp;
      for (let other = 0; other < this.onLineCount; other++) {
        const offset = cells[xs + POINT * onLine[other]] - pivotX;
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
    const { cells, xs } = this;
    let widest = TOLERANCE;
    for (let candidate = 0; candidate < this.onLineCount; candidate++) {
      const width = Math.abs(cells[xs + POINT * onLine[candidate]] - cells[xs + POINT * this.anchor]);
      if (width <= widest) continue;
      widest = width;
      this.partner = onLine[candidate];
    }
    if (this.partner !== NONE) this.runThrough(this.anchor, this.partner);
  }

  /** Turns about `pivot` until the loss stops falling, and returns the point at which that happens. */
  private bestStop(pivot: number, direction: number, startingRate: number): number {
    const { cells, xs, ys, count, slope } = this;
    const pivotX = cells[xs + POINT * pivot];
    const pivotY = cells[ys + POINT * pivot];
    const tolerance = residualTolerance(slope);
    let crossings = 0;
    for (let slot = 0; slot < count; slot++) {
      const offset = cells[xs + POINT * slot] - pivotX;
      const residual = cells[ys + POINT * slot] - pivotY - slope * offset;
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
      rate += Math.abs(cells[xs + POINT * stop] - pivotX);
      crossings--;
      crossingSlot[nearest] = crossingSlot[crossings];
      crossingDistance[nearest] = crossingDistance[crossings];
    }
    return stop;
  }

  private runThrough(anchor: number, partner: number): void {
    const { cells, xs, ys } = this;
    this.anchor = anchor;
    this.partner = partner;
    this.slope =
      anchor === NONE
        ? Number.NaN
        : (cells[ys + POINT * partner] - cells[ys + POINT * anchor]) /
          (cells[xs + POINT * partner] - cells[xs + POINT * anchor]);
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
