import type { Cells } from './layout.js';

/** Collects estimators' state as one run of numbers. The order of writing is a stored format. */
export class StateWriter {
  private buffer = new Float64Array(4096);
  private length = 0;

  /**
   * With a `reach` it writes a mark instead of a full save: only the rows of each ring that the next `reach` pushes
   * would overwrite. That is enough to rewind the same cells, at a tenth of the size.
   */
  constructor(readonly reach?: number) {}

  number(value: number): void {
    this.reserve(1);
    this.buffer[this.length++] = value;
  }

  list(values: ArrayLike<number>): void {
    this.blankList(values.length).set(values);
  }

  /** Reserves a list, which the caller must fill before it writes anything else. */
  blankList(length: number): Float64Array {
    this.number(length);
    this.reserve(length);
    this.length += length;
    return this.buffer.subarray(this.length - length, this.length);
  }

  /** Hands over what was written, and starts afresh. */
  take(): Float64Array {
    const written = this.buffer.slice(0, this.length);
    this.length = 0;
    return written;
  }

  private reserve(extra: number): void {
    if (this.length + extra <= this.buffer.length) return;
    const larger = new Float64Array(2 * (this.length + extra));
    larger.set(this.buffer);
    this.buffer = larger;
  }
}

export class StateReader {
  private position = 0;

  constructor(
    private readonly numbers: Float64Array,
    readonly isMark = false,
  ) {}

  get isAtEnd(): boolean {
    return this.position >= this.numbers.length;
  }

  number(): number {
    if (this.isAtEnd) throw new RangeError('The saved state ends too soon');
    return this.numbers[this.position++];
  }

  /** A view on the saved state: copy what you keep. */
  list(): Float64Array {
    const length = this.number();
    this.position += length;
    return this.numbers.subarray(this.position - length, this.position);
  }
}

/** Only what cannot be worked out again is saved, so the layout is free to change between releases. */
export interface Restorable {
  save(cells: Cells, writer: StateWriter): void;
  /** The cells' scalars must have been reset first. */
  restore(cells: Cells, reader: StateReader): void;
}

/**
 * To see what a quote would give as a close, callers `push`, read and `undo`. Such a peek runs the same code as a real
 * close, so the two cannot disagree, and after `undo` every result is as it was before.
 */
export interface Estimator extends Restorable {
  /** Takes back this estimator's last push, which must have been to the same cells. */
  undo(cells: Cells): void;
}
