/**
 * All of one bank's state, in one array. Estimators hold none themselves: each knows only where its numbers lie, and serves
 * every bank. Hundreds of small objects for each bank would cost more in cache misses than all of the arithmetic.
 */
export type Cells = Float64Array;

/** The numbers that every close reads lie together at the front. */
const SCALARS = 128;

/** Hands out places in the cells. */
export class Layout {
  private readonly initial: number[] = [];
  private size = SCALARS;

  /** The first of as many places as there are initial values. */
  scalars(...initial: number[]): number {
    if (this.initial.push(...initial) > SCALARS) throw new RangeError('The layout has no room for another scalar');
    return this.initial.length - initial.length;
  }

  /** The first of `length` places, which start at 0. */
  block(length: number): number {
    this.size += length;
    return this.size - length;
  }

  newCells(): Cells {
    const cells = new Float64Array(this.size);
    this.resetScalars(cells);
    return cells;
  }

  resetScalars(cells: Cells): void {
    cells.set(this.initial);
  }
}
