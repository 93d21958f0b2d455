// One cell may not tell how a file writes its numbers or dates. These look at cell after cell until one does.
import { DATE_ORDERS, type DateOrder, type DecimalMark } from '../options.js';
import type { GridRow } from '../grid/row.js';
import { dissectDate } from './dates.js';
import { dissectNumber, fitsMark } from './numbers.js';
import { cleanText } from './text.js';

export interface Place {
  row: GridRow;
  at: number;
}

export class DecimalSurvey {
  /** The first cell that could be read both ways, while no other has settled it. */
  doubt?: Place;
  /** The line that settled it. */
  settledOn?: number;

  constructor(public mark: DecimalMark | undefined) {}

  /** A cell of a column that we do not read may settle the mark, but is never itself a reason to doubt it. */
  observe(row: GridRow, at: number, isRead: boolean): void {
    const cell = row.cells[at];
    if (this.mark || typeof cell !== 'string' || !/[.,]/.test(cell)) return;
    const written = dissectNumber(cleanText(cell));
    if (!written || !/[.,]/.test(written.body)) return;
    const [point, comma] = [fitsMark(written, 'point'), fitsMark(written, 'comma')];
    if (point && comma && isRead) this.doubt ??= { row, at };
    if (point !== comma) this.settle(point ? 'point' : 'comma', row.line);
  }

  settle(mark: DecimalMark, line?: number): void {
    [this.mark, this.settledOn, this.doubt] = [mark, line, undefined];
  }
}

/** Around 1970 a Unix time is as short as 20200131 or a serial number, so a column's first cell decides. */
const UNIX_TIME = /^(0|-?\d{9,10}|-?\d{12,13}|-\d{2,9}00|(?!(19|20)\d{6}$)\d{4,9}00)$/;

export class DateOrderSurvey {
  doubt?: Place;
  settledOn?: number;
  /** The orders that every date so far allows, with the first and last day under each. */
  private readonly possible = new Map(DATE_ORDERS.map((order) => [order, { first: Infinity, last: -Infinity }]));
  private isDotted = true;
  private ordersDiffer = false;
  private lastCell: unknown;

  /** For each column, the milliseconds in its unit of Unix time; 0 if it holds other dates. */
  readonly unixUnits = new Map<number, number>();

  constructor(public order: DateOrder | undefined) {}

  observe(row: GridRow, at: number): void {
    const cell = row.cells[at];
    if (cell === this.lastCell || (typeof cell === 'string' && cell[4] === '-' && cell[7] === '-')) return;
    this.lastCell = cell;
    if (!this.unixUnits.has(at)) this.unixUnits.set(at, UNIX_TIME.test(String(cell)) ? 1000 : 0);
    if (this.unixUnits.get(at) && Math.abs(Number(cell)) >= 1e10) this.unixUnits.set(at, 1);
    if (this.order || typeof cell !== 'string') return;
    const written = dissectDate(cleanText(cell));
    if (!written || !('byOrder' in written)) return;
    this.doubt ??= { row, at };
    this.isDotted &&= written.isDotted;
    this.ordersDiffer ||= written.byOrder.dmy !== written.byOrder.mdy;
    for (const [order, span] of this.possible) {
      const day = written.byOrder[order];
      if (day !== undefined) [span.first, span.last] = [Math.min(span.first, day), Math.max(span.last, day)];
      else if (this.possible.size > 1) this.possible.delete(order);
    }
    if (this.possible.size === 1) this.conclude(row.line);
  }

  /** Settles on an order if the dates seen, and custom, leave only one. Returns the orders still open. */
  conclude(line?: number): DateOrder[] {
    const spanOf = (order: DateOrder): number => {
      const span = this.possible.get(order);
      return span ? span.last - span.first : Infinity;
    };
    const open = [...this.possible.keys()].filter((order) => {
      if (this.possible.size === 1 || order === 'roc') return this.possible.size === 1;
      // Nobody puts the month first in a date with dots.
      if (order === 'mdy') return !this.possible.has('dmy') || (this.ordersDiffer && !this.isDotted);
      // A short year comes first only if that brings the dates closer together.
      return order === 'dmy' || spanOf('ymd') < Math.min(spanOf('dmy'), spanOf('mdy'));
    });
    if (open.length === 1) [this.order, this.settledOn, this.doubt] = [open[0], line, undefined];
    return open;
  }
}
