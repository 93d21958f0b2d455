/**
 * All of one bank's state, in one array. Estimators hold none themselves: each knows only where its numbers lie, and serves
 * every bank. Hundreds of small objects for each bank would cost more in cache misses than all of the arithmetic.
 */
export type Cells = Float64Array;

/** Room for the single numbers that every close reads. They lie at the front, to share cache lines. */
const SCALARS = 128;
/** The most numbers allocated at once: half a gigabyte, well below the longest array that V8 allows. */
const MOST_RESERVED = 2 ** 26;

/** The numbers in a cache line. */
const LINE = 8;

/** Gives each estimator the offsets at which its numbers lie in a bank's cells. */
export class Layout {
  private readonly initial: number[] = [];
  private size = SCALARS;
  private reserved = new Float64Array(0);
  /** Where a close is likely to read: a place in each such cache line, and the rows that scalars point to. */
  private readonly busy: number[] = [];
  private readonly pointers: { at: number; start: number; width: number }[] = [];

  /** Reserves one number for each initial value, and returns the offset of the first. */
  scalars(...initial: number[]): number {
    if (this.initial.push(...initial) > SCALARS) throw new RangeError('The layout has no room for another scalar');
    this.noteBusy(this.initial.length - initial.length, initial.length);
    return this.initial.length - initial.length;
  }

  /** The initial values of the scalars that have been handed out, from this place on. */
  initialScalarsFrom(place: number): number[] {
    return this.initial.slice(place);
  }

  /** Reserves `length` numbers, which start at 0, and returns the offset of the first. Most closes use the first `busy`. */
  block(length: number, busy = 0): number {
    this.noteBusy(this.size, Math.min(busy, length));
    this.size += length;
    return this.size - length;
  }

  /** Says that most closes read the row whose slot is the scalar `at`, in a table that begins at `start`. */
  pointer(at: number, start: number, width: number): void {
    this.pointers.push({ at, start, width });
  }

  /**
   * Reads the busy places of several banks, and returns a sum that means nothing. No read here waits for another, so the
   * processor fetches many at once, where a close would wait for each in turn.
   */
  prefetch(banks: readonly Cells[]): number {
    let sum = 0;
    for (const at of this.busy) for (let bank = 0; bank < banks.length; bank++) sum += banks[bank][at];
    for (const { at, start, width } of this.pointers) {
      for (let bank = 0; bank < banks.length; bank++) sum += banks[bank][start + (banks[bank][at] | 0) * width];
    }
    return sum;
  }

  private noteBusy(start: number, length: number): void {
    for (let at = start; at < start + length; at++) {
      if (!this.busy.some((known) => known <= at && at < known + LINE)) this.busy.push(at);
    }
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
