import type { Cells, Layout } from './layout.js';
import { LineSearch, NONE, residualTolerance } from './line-search.js';
import type { Ring } from './ring.js';
import type { Estimator, StateReader, StateWriter } from './state.js';

// The places of the line's numbers, from the first on.
const ANCHOR = 0;
const PARTNER = 1;
const SLOPE = 2;
/** By how much the points below the line outweigh τ times all, in number and in x. Missing where a search must tell. */
const EXCESS_COUNT = 3;
const EXCESS_MOMENT = 4;
const NUMBERS = 5;

/** Far above the rounding that the two running sums can gather, so that no result depends on it. */
const CLEAR_MARGIN = 1e-9;
/** Taking a larger x out of a running sum could leave more rounding than that. */
const LARGEST_CARRIED = 10;

/**
 * The exact slope of the τ-quantile regression, with intercept, of one ring on another (Koenker and Bassett, 1978).
 * On most days two running sums show that yesterday's line still holds. Otherwise a search starts from that line.
 */
export class QuantileRegression implements Estimator {
  private readonly at: number;
  private readonly search: LineSearch;
  private readonly before = new Float64Array(NUMBERS);

  constructor(
    layout: Layout,
    private readonly x: Ring,
    private readonly y: Ring,
    private readonly tau: number,
  ) {
    [this.at] = [NONE, NONE, NaN, NaN, NaN].map((initial) => layout.scalar(initial));
    this.search = new LineSearch(x.start, y.start, tau);
  }

  /** Missing while all x are equal. */
  slope(cells: Cells): number {
    return cells[this.at + SLOPE];
  }

  /** Call after each push to the two rings. */
  update(cells: Cells): void {
    const { at, search, before } = this;
    for (let number = 0; number < NUMBERS; number++) before[number] = cells[at + number];
    const newest = this.x.newest(cells);
    const anchor = cells[at + ANCHOR] | 0;
    const partner = cells[at + PARTNER] | 0;
    const count = this.x.count(cells);
    if (anchor === NONE) search.run(cells, count, 0, NONE, 0);
    // One of the line's two points may just have left the window.
    else if (anchor === newest) search.run(cells, count, partner, NONE, cells[at + SLOPE]);
    else if (partner === newest) search.run(cells, count, anchor, NONE, cells[at + SLOPE]);
    else if (this.stillHolds(cells, anchor, partner, newest)) return;
    else search.run(cells, count, anchor, partner, cells[at + SLOPE]);

    cells[at + ANCHOR] = search.anchor;
    cells[at + PARTNER] = search.partner;
    cells[at + SLOPE] = search.slope;
    cells[at + EXCESS_COUNT] = search.onLineCount === 2 ? search.excessCount : Number.NaN;
    cells[at + EXCESS_MOMENT] = search.excessMoment;
  }

  undo(cells: Cells): void {
    for (let number = 0; number < NUMBERS; number++) cells[this.at + number] = this.before[number];
  }

  /** Carries the sums over today's two points, and checks the four ways in which the line could turn. */
  private stillHolds(cells: Cells, anchor: number, partner: number, newest: number): boolean {
    const { x, y, at, tau } = this;
    const slope = cells[at + SLOPE];
    const anchorX = cells[x.start + anchor];
    const intercept = cells[y.start + anchor] - slope * anchorX;
    const newX = cells[x.start + newest];
    const newResidual = cells[y.start + newest] - slope * newX - intercept;
    if (Math.abs(newResidual) <= residualTolerance(slope) || Math.abs(x.evicted) > LARGEST_CARRIED) return false;
    const gained = +(newResidual < 0) - tau;
    const lost = x.hasEvicted ? +(y.evicted - slope * x.evicted - intercept < 0) - tau : 0;
    const excessCount = (cells[at + EXCESS_COUNT] += gained - lost);
    const excessMoment = (cells[at + EXCESS_MOMENT] += gained * newX - lost * x.evicted);

    const partnerX = cells[x.start + partner];
    const width = Math.abs(partnerX - anchorX);
    const aboutLeft = excessMoment - excessCount * Math.min(anchorX, partnerX);
    const aboutRight = excessMoment - excessCount * Math.max(anchorX, partnerX);
    return Math.min(aboutLeft + width, -aboutLeft, aboutRight, width - aboutRight) > CLEAR_MARGIN;
  }

  /** The rings are saved and restored by their owner, before this. */
  save(cells: Cells, writer: StateWriter): void {
    writer.list(cells.subarray(this.at, this.at + EXCESS_COUNT));
  }

  restore(cells: Cells, reader: StateReader): void {
    cells.set(reader.list(), this.at);
  }
}
