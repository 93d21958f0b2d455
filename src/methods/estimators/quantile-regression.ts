// The exact τ-quantile regression over a window: the line y = a + b·x with the least loss, where a point above it costs
// τ times its residual and one below it 1−τ times. For a bank's returns y and its index's x, b is the tail beta.
// Example: with τ = 25%, the points (0, 0), (1, 3), (2, 1), (3, 5), (4, 2) give the slope 0.50.
// Reference: Straetmans et al. (2008), as used by Mercadier et al., section 4.3.2.
import type { Cells, Layout } from './layout.js';
import { LineSearch, PLANE, residualTolerance } from './line-search.js';
import type { Ring } from './ring.js';
import type { Estimator, StateReader, StateWriter } from './state.js';

const { Y, X, POINT, NONE, TOLERANCE } = PLANE;

// Offsets of the line's numbers. The anchor and the partner are the slots of two points on it.
const ANCHOR = 0;
const PARTNER = 1;
const SLOPE = 2;
/** The sums of 1 and of x over the points below the line, less τ times those over all. NaN forces a full search. */
const EXCESS_COUNT = 3;
const EXCESS_MOMENT = 4;
const NUMBERS = 5;

/** Far above the rounding that the two running sums can gather, so that no result depends on it. */
const CLEAR_MARGIN = 1e-9;
/** Subtracting a larger x from a running sum could leave more rounding error than `CLEAR_MARGIN`. */
const LARGEST_CARRIED = 10;
const MOST_TURNS = 8;

/**
 * On most days two running sums show that yesterday's line is still the best, and on most others turning it once or
 * twice is enough. Any unclear case, such as three points in line, goes to a full `LineSearch`.
 */
export class QuantileRegression implements Estimator {
  private readonly at: number;
  private readonly search: LineSearch;
  private readonly before = new Float64Array(NUMBERS);

  constructor(
    layout: Layout,
    private readonly points: Ring,
    private readonly tau: number,
  ) {
    this.at = layout.scalars(NONE, NONE, NaN, NaN, NaN);
    layout.pointer(this.at + ANCHOR, points.start, POINT);
    layout.pointer(this.at + PARTNER, points.start, POINT);
    this.search = new LineSearch(points.start, tau);
  }

  /** Missing while all x are equal. */
  slope(cells: Cells): number {
    return cells[this.at + SLOPE];
  }

  /** Call after each push to the ring. */
  update(cells: Cells): void {
    const { at, before } = this;
    for (let number = 0; number < NUMBERS; number++) before[number] = cells[at + number];
    if (!this.carrySums(cells) || !this.turnUntilBest(cells)) this.runSearch(cells);
  }

  undo(cells: Cells): void {
    for (let number = 0; number < NUMBERS; number++) cells[this.at + number] = this.before[number];
  }

  /** Takes the new point into the sums, and the one that left out of them. False where that cannot be done safely. */
  private carrySums(cells: Cells): boolean {
    const { points, at, tau } = this;
    const { row, slot, evicted } = points;
    const anchor = cells[at + ANCHOR] | 0;
    if (anchor === NONE || anchor === slot || cells[at + PARTNER] === slot) return false;
    const slope = cells[at + SLOPE];
    const tolerance = residualTolerance(slope);
    const intercept = cells[points.start + POINT * anchor + Y] - slope * cells[points.start + POINT * anchor + X];
    const newResidual = cells[row + Y] - slope * cells[row + X] - intercept;
    const oldResidual = evicted[Y] - slope * evicted[X] - intercept;
    if (Math.abs(newResidual) <= tolerance || Math.abs(oldResidual) <= tolerance) return false;
    const gained = +(newResidual < 0) - tau;
    cells[at + EXCESS_COUNT] += gained;
    cells[at + EXCESS_MOMENT] += gained * cells[row + X];
    if (Number.isNaN(evicted[X])) return true;
    const lost = +(oldResidual < 0) - tau;
    cells[at + EXCESS_COUNT] -= lost;
    cells[at + EXCESS_MOMENT] -= lost * evicted[X];
    return Math.abs(evicted[X]) <= LARGEST_CARRIED;
  }

  /** The line can turn up or down about either of its points. True once each of the four clearly raises the loss. */
  private turnUntilBest(cells: Cells): boolean {
    const { at } = this;
    const xs = this.points.start + X;
    for (let turns = 0; turns < MOST_TURNS; turns++) {
      const anchor = cells[at + ANCHOR] | 0;
      const partner = cells[at + PARTNER] | 0;
      const anchorX = cells[xs + POINT * anchor];
      const partnerX = cells[xs + POINT * partner];
      const aboutAnchor = cells[at + EXCESS_MOMENT] - cells[at + EXCESS_COUNT] * anchorX;
      const aboutPartner = cells[at + EXCESS_MOMENT] - cells[at + EXCESS_COUNT] * partnerX;
      // About either point, the loss's rates for turning up and down are |halfSpan| ± its lean. Both must be positive.
      const halfSpan = (partnerX - anchorX) / 2;
      const anchorLean = aboutAnchor + halfSpan;
      const partnerLean = aboutPartner - halfSpan;
      const isAboutAnchor = Math.abs(anchorLean) >= Math.abs(partnerLean);
      const lean = isAboutAnchor ? anchorLean : partnerLean;
      const leastRate = Math.abs(halfSpan) - Math.abs(lean);
      if (leastRate > CLEAR_MARGIN) return true;
      if (!(leastRate < -CLEAR_MARGIN)) return false;
      const direction = lean < 0 ? 1 : -1;
      if (!this.turn(cells, isAboutAnchor ? anchor : partner, isAboutAnchor ? partner : anchor, direction))
        return false;
    }
    return false;
  }

  /** Turns the line about `pivot`, away from `other`, as far as the first point that it meets. */
  private turn(cells: Cells, pivot: number, other: number, direction: number): boolean {
    const { at } = this;
    const { start } = this.points;
    const pivotAt = start + POINT * pivot;
    const otherAt = start + POINT * other;
    const pivotX = cells[pivotAt + X];
    const pivotY = cells[pivotAt + Y];
    const slope = cells[at + SLOPE];
    const tolerance = residualTolerance(slope);
    let nearest = Number.POSITIVE_INFINITY;
    let met = NONE;
    for (let point = start, end = start + POINT * this.points.count(cells); point < end; point += POINT) {
      const offset = cells[point + X] - pivotX;
      const residual = cells[point + Y] - pivotY - slope * offset;
      if (Math.abs(residual) > nearest * Math.abs(offset) + tolerance) continue;
      if (point === pivotAt || point === otherAt) continue;
      if (Math.abs(residual) <= tolerance) return false;
      const distance = (direction * residual) / offset;
      if (distance <= 0 || distance >= nearest || Math.abs(offset) <= TOLERANCE) continue;
      nearest = distance;
      met = point;
    }
    if (met === NONE) return false;
    const metOffset = cells[met + X] - pivotX;
    const otherFalls = +(direction * (cells[otherAt + X] - pivotX) > 0);
    const metWasBelow = +(direction * metOffset < 0);
    cells[at + EXCESS_COUNT] += otherFalls - metWasBelow;
    cells[at + EXCESS_MOMENT] += otherFalls * cells[otherAt + X] - metWasBelow * cells[met + X];
    cells[at + ANCHOR] = pivot;
    cells[at + PARTNER] = (met - start) / POINT;
    cells[at + SLOPE] = (cells[met + Y] - pivotY) / metOffset;
    return true;
  }

  private runSearch(cells: Cells): void {
    const { at, search, before } = this;
    const { slot } = this.points;
    const count = this.points.count(cells);
    // From yesterday's line, so that where several are best the choice does not depend on any turns that were tried.
    const anchor = before[ANCHOR] | 0;
    const partner = before[PARTNER] | 0;
    if (anchor === NONE) search.run(cells, count, 0, NONE, 0);
    // One of the line's two points may just have left the window.
    else if (anchor === slot) search.run(cells, count, partner, NONE, before[SLOPE]);
    else search.run(cells, count, anchor, partner === slot ? NONE : partner, before[SLOPE]);

    cells[at + ANCHOR] = search.anchor;
    cells[at + PARTNER] = search.partner;
    cells[at + SLOPE] = search.slope;
    cells[at + EXCESS_COUNT] = search.onLineCount === 2 ? search.excessCount : Number.NaN;
    cells[at + EXCESS_MOMENT] = search.excessMoment;
  }

  /** The ring is saved and restored by its owner, before this. */
  save(cells: Cells, writer: StateWriter): void {
    writer.list(cells.subarray(this.at, this.at + NUMBERS));
  }

  /** State that was saved in format 1 lacks the two sums, so the next update runs a full search. */
  restore(cells: Cells, reader: StateReader): void {
    cells.set(reader.list(), this.at);
  }
}
