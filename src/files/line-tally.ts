import type { Note } from '../core/errors.js';

/** Gathers the lines that share one fault, so that they get one note between them. */
export class LineTally {
  count = 0;
  private readonly firstLines = new Set<number>();
  private hasMore = false;

  add(line: number): void {
    this.count++;
    if (this.firstLines.size < 3) this.firstLines.add(line);
    else this.hasMore ||= !this.firstLines.has(line);
  }

  /** Gives the note, if any line had the fault. */
  tell({ path, options }: { path: string; options: { note?: Note } }, say: (count: number) => string): void {
    const lines = `line${this.firstLines.size > 1 ? 's' : ''} ${[...this.firstLines].join(', ')}`;
    if (this.count > 0) options.note?.(`${path} ${lines}${this.hasMore ? ', …' : ''}: ${say(this.count)}`);
  }
}
