import type { Day } from '../core/dates.js';
import type { Restorable, StateReader, StateWriter } from '../estimators/state.js';
import type { PairMeasures } from './measures.js';
import { NO_PAIR, PairedReturns } from './paired-returns.js';
import type { Toolkit } from './toolkit.js';

/** A bank against one index. Holidays differ, so both returns are taken between the dates on which both closed. */
export class Pair implements Restorable {
  private readonly returns: PairedReturns;
  private readonly lapseDays: number;
  private lastDay: Day = -Infinity;
  private lastBankClose = NaN;
  private lastIndexClose = NaN;

  constructor(toolkit: Toolkit, withTailBeta: boolean) {
    this.returns = new PairedReturns(toolkit, withTailBeta);
    this.lapseDays = toolkit.method.pair_lapse_days;
  }

  /** `indexClose` is missing where the index did not close that day. */
  push(day: Day, bankClose: number, indexClose: number, out: PairMeasures): PairMeasures {
    if (!Number.isNaN(indexClose)) {
      if (this.lastDay > -Infinity) this.pushReturns(bankClose, indexClose);
      this.lastDay = day;
      this.lastBankClose = bankClose;
      this.lastIndexClose = indexClose;
    }
    return this.measureOn(day, out);
  }

  /** What `push` would give. */
  peek(day: Day, bankClose: number, indexClose: number, out: PairMeasures): PairMeasures {
    if (Number.isNaN(indexClose) || this.lastDay === -Infinity) return this.measureOn(day, out);
    this.pushReturns(bankClose, indexClose);
    const measures = this.returns.measure(out);
    this.returns.undo();
    return measures;
  }

  split(bankRatio: number, indexRatio: number): void {
    this.lastBankClose /= bankRatio;
    this.lastIndexClose /= indexRatio;
  }

  private pushReturns(bankClose: number, indexClose: number): void {
    this.returns.push(bankClose / this.lastBankClose - 1, indexClose / this.lastIndexClose - 1);
  }

  private measureOn(day: Day, out: PairMeasures): PairMeasures {
    return day - this.lastDay > this.lapseDays ? NO_PAIR : this.returns.measure(out);
  }

  save(writer: StateWriter): void {
    writer.list([this.lastDay, this.lastBankClose, this.lastIndexClose]);
    this.returns.save(writer);
  }

  restore(reader: StateReader): void {
    [this.lastDay, this.lastBankClose, this.lastIndexClose] = reader.list();
    this.returns.restore(reader);
  }
}
