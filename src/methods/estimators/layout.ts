/**
 * All of one bank's state, in one array. Estimators hold none themselves: each knows only where its numbers lie, and serves
 * every bank. Hundreds of small objects for each bank would cost more in cache misses than all of the arithmetic.
 */
export type Cells = Float64Array;

/** Room for the single numbers that every close reads. They lie at the front, to share cache lines. */
const SCALARS = 128;
/** The most numbers allocated at once: half a gigabyte, well below the longest array that V8 allows. */
const MOST_RESERVED = 2 ** 26;

/** Gives each estimator the offsets at which its numbers lie in a bank's cells. */
export class Layout {
  private readonly initial: number[] = [];
  private size = SCALARS;
  private reserved = new Float64Array(0);

  /** Reserves one number for each initial value, and returns the offset of the first. */
  scalars(...initial: number[]): number {
    if (this.initial.push(...initial) > SCALARS) throw new RangeError('The layout has no room for another scalar');
    return this.initial.length - initial.length;
  }

  /** The initial values of the scalars that have been handed out, from this place on. */
  initialScalarsFrom(place: number): number[] {
    return this.initial.slice(place);
  }

  /** Reserves `length` numbers, which start at 0, and returns the offset of the first. */
  block(length: number): number {
    this.size += length;
    return this.size - length;
  }

  /** Allocates the cells of `count` banks at once. The system maps only the pages that come to be used. */
  reserve(count: number): void {
    this.reserved = new Float64Array(Math.min(count, Math.ceil(MOST_RESERVED / this.size)) * this.size);
  }

  newCells(): Cells {
    if (this.reserved.length === 0) this.reserve(1);
    const cells = this.reserved.subarray(0, this.size);
    this.reserved = this.reserved.subarray(this.size);
    this.resetScalars(cells);
    return cells;
  }

  resetScalars(cells: Cells): void {
    cells.set(this.initial);
  }
}
