import { counted } from '../core/text.js';
import type { Grid } from './grid/grid.js';

/** Gathers the lines that share one fault, so that they get one note between them. */
export class LineTally {
  count = 0;
  /** What the first of them was about. */
  first?: string;
  /** Three are shown, and a fourth only tells that there are more. */
  private readonly lines = new Set<number>();

  add(line: number, subject?: string): void {
    this.count++;
    this.first ??= subject;
    if (this.lines.size < 4) this.lines.add(line);
  }

  /** Gives the note, if any line had the fault. `say` gets the count with its noun, such as "2 rows". */
  tell({ path, options }: Grid, noun: string, say: (some: string) => string): void {
    const shown = [...this.lines].map((line, at) => (at < 3 ? line : '…')).join(', ');
    const where = `${path} line${this.lines.size > 1 ? 's' : ''} ${shown}`;
    if (this.count > 0) options.note?.(`${where}: ${say(counted(this.count, noun))}`);
  }
}
