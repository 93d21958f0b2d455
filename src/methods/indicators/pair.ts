import type { Close } from '../../core/data.js';
import type { Method } from '../../core/settings.js';
import type { Cells, Layout } from '../estimators/layout.js';
import type { Restorable, StateReader, StateWriter } from '../estimators/state.js';
import { NO_PAIR, type PairMeasures } from './measures.js';
import { PairedReturns } from './paired-returns.js';

/** A bank against one index. Holidays differ, so both returns are taken between the dates on which both closed. */
export class Pair implements Restorable {
  readonly returns: PairedReturns;
  private readonly lapseDays: number;
  private readonly relistingDays: number;
  /** The pair's initial scalars. They are restored when the bank or the index comes back after a long gap. */
  private readonly unused: number[];
  /** The offsets of the last date on which both closed, and of the two closes of that date. */
  private readonly dayAt: number;
  private readonly bankCloseAt: number;
  private readonly indexCloseAt: number;

  constructor(layout: Layout, method: Method, withTailBeta: boolean) {
    this.dayAt = layout.scalars(NaN);
    this.bankCloseAt = layout.scalars(NaN);
    this.indexCloseAt = layout.scalars(NaN);
    this.returns = new PairedReturns(layout, method, withTailBeta);
    this.lapseDays = method.pair_lapse_days;
    this.relistingDays = method.relisting_days;
    this.unused = layout.initialScalarsFrom(this.dayAt);
  }

  /** `indexClose` is NaN if the index did not close that day. With `isPeek` it gives the result but keeps no state. */
  take(cells: Cells, { day, close }: Close, indexClose: number, isPeek: boolean): PairMeasures {
    const { returns } = this;
    if (Number.isNaN(indexClose)) return day - cells[this.dayAt] <= this.lapseDays ? returns.measure(cells) : NO_PAIR;
    if (day - cells[this.dayAt] > this.relistingDays) {
      if (isPeek) return NO_PAIR;
      cells.set(this.unused, this.dayAt);
    }
    const hasReturn = !Number.isNaN(cells[this.dayAt]);
    if (hasReturn) returns.push(cells, close / cells[this.bankCloseAt] - 1, indexClose / cells[this.indexCloseAt] - 1);
    const measures = returns.measure(cells);
    if (isPeek) {
      if (hasReturn) returns.undo(cells);
    } else {
      cells[this.dayAt] = day;
      cells[this.bankCloseAt] = close;
      cells[this.indexCloseAt] = indexClose;
    }
    return measures;
  }

  lastDay(cells: Cells): number {
    return cells[this.dayAt];
  }

  split(cells: Cells, bankRatio: number, indexRatio: number): void {
    cells[this.bankCloseAt] /= bankRatio;
    cells[this.indexCloseAt] /= indexRatio;
  }

  save(cells: Cells, writer: StateWriter): void {
    writer.list([cells[this.dayAt], cells[this.bankCloseAt], cells[this.indexCloseAt]]);
    this.returns.save(cells, writer);
  }

  restore(cells: Cells, reader: StateReader): void {
    [cells[this.dayAt], cells[this.bankCloseAt], cells[this.indexCloseAt]] = reader.list();
    this.returns.restore(cells, reader);
  }
}
