import type { Restorable, StateReader, StateWriter } from './state.js';

/** How many of the last `capacity` trials were hits. Hits are rare, so only they are kept. */
export class RollingCount implements Restorable {
  private pushed = 0;
  private hitNumbers: number[] = [];

  constructor(private readonly capacity: number) {}

  get hits(): number {
    return this.hitNumbers.length;
  }

  get trials(): number {
    return Math.min(this.pushed, this.capacity);
  }

  push(isHit: boolean): void {
    this.pushed++;
    if (isHit) this.hitNumbers.push(this.pushed);
    if (this.hitNumbers.length > 0 && this.hitNumbers[0] <= this.pushed - this.capacity) this.hitNumbers.shift();
  }

  save(writer: StateWriter): void {
    writer.number(this.pushed);
    writer.list(this.hitNumbers);
  }

  restore(reader: StateReader): void {
    this.pushed = reader.number() | 0;
    this.hitNumbers = Array.from(reader.list(), (number) => number | 0);
  }
}
