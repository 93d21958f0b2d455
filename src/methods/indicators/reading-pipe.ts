import { READING_WIDTH, type Reading } from './catalogue.js';

const ROWS_PER_BLOCK = 256;
const BLOCKS = 32;
const ROWS = BLOCKS * ROWS_PER_BLOCK;

// The places of the counters: blocks written, and blocks read.
const WRITTEN = 0;
const READ = 1;
/** In place of the blocks written, once the writer has failed. */
const FAILED = -1;

// The shared memory holds the two counters, the cause of a failure as text, and then the rows.
const CAUSE_START = 8;
const ROWS_START = 1024;

const WAIT_MS = 1000;
/** Counted in waits and not by the clock, so that a suspended process does not give up. */
const MOST_WAITS = 120;

const failure = (cause: string): Error => new Error(`The thread that computes the indicators failed: ${cause}`);

/** Carries readings from one thread to another, in order. Each side waits for the other, so memory is bounded. */
export class ReadingPipe {
  private readonly counters: Int32Array;
  private readonly cause: Buffer;
  private readonly rows: Reading[];
  private position = 0;

  constructor(readonly memory = new SharedArrayBuffer(ROWS_START + 8 * ROWS * READING_WIDTH)) {
    this.counters = new Int32Array(memory, 0, 2);
    this.cause = Buffer.from(memory, CAUSE_START, ROWS_START - CAUSE_START);
    this.rows = Array.from(
      { length: ROWS },
      (_, row) => new Float64Array(memory, ROWS_START + 8 * row * READING_WIDTH, READING_WIDTH),
    );
  }

  write(reading: Reading): void {
    if (this.position % ROWS_PER_BLOCK === 0) {
      const block = this.position / ROWS_PER_BLOCK;
      this.announce(WRITTEN, block);
      for (let read; (read = Atomics.load(this.counters, READ)) <= block - BLOCKS;)
        Atomics.wait(this.counters, READ, read);
    }
    this.rows[this.position++ % ROWS].set(reading);
  }

  /** Hands over the last rows. */
  end(): void {
    this.announce(WRITTEN, Math.ceil(this.position / ROWS_PER_BLOCK));
  }

  /** Makes the reader throw an error with this cause. */
  fail(cause: string): void {
    this.cause.write(cause);
    this.announce(WRITTEN, FAILED);
  }

  read(into: Reading): void {
    if (this.position % ROWS_PER_BLOCK === 0) {
      const block = this.position / ROWS_PER_BLOCK;
      this.announce(READ, block);
      for (let waits = 0, written; (written = Atomics.load(this.counters, WRITTEN)) <= block; waits++) {
        if (written === FAILED) throw failure(this.cause.toString().replace(/\0+$/, ''));
        if (waits === MOST_WAITS) throw failure(`it gave no reading for ${(MOST_WAITS * WAIT_MS) / 1000} seconds`);
        Atomics.wait(this.counters, WRITTEN, written, WAIT_MS);
      }
    }
    into.set(this.rows[this.position++ % ROWS]);
  }

  private announce(counter: number, blocks: number): void {
    Atomics.store(this.counters, counter, blocks);
    Atomics.notify(this.counters, counter);
  }
}
