import type { Close } from '../../core/data.js';
import type { Method } from '../../core/settings.js';
import type { Cells, Layout } from '../estimators/layout.js';
import { Median, MISSING } from '../estimators/median.js';
import { Ring } from '../estimators/ring.js';
import type { Estimator, StateReader, StateWriter } from '../estimators/state.js';
import { FACTORS, INDICATORS, type Reading } from './catalogue.js';
import type { BankMeasures } from './measures.js';

const SMOOTHED_INDICATORS = INDICATORS.filter((indicator) => indicator.modelSlot !== indicator.slot);

/** Turns a bank's measures into a reading. It keeps the short windows of spreads and volumes that this needs. */
export class ReadingWriter implements Estimator {
  private readonly spreads: Ring;
  /** A column for each of the smoothed indicators. */
  private readonly smoothed: Ring;
  private readonly medians: Median[];

  constructor(layout: Layout, method: Method) {
    this.spreads = new Ring(layout, method.spread_closes, 1);
    this.smoothed = new Ring(layout, method.volume_closes, SMOOTHED_INDICATORS.length);
    this.medians = SMOOTHED_INDICATORS.map((_, column) => new Median(layout, this.smoothed, column));
  }

  /** Completes `measures` from the close, and writes all of `out`. */
  push(cells: Cells, { close, volume, bid, ask }: Close, measures: BankMeasures, out: Reading): void {
    cells[this.spreads.push(cells)] = bid > 0 && ask > 0 ? (ask - bid) / ((ask + bid) / 2) : Number.NaN;
    measures.spread = this.meanSpread(cells);
    measures.tradedValue = volume >= 0 ? (volume * close) / 1e6 : Number.NaN;
    let at = 0;
    for (const factor of FACTORS) {
      factor.compute(measures, out, at);
      at += factor.indicators.length;
    }
    const row = this.smoothed.push(cells);
    for (let column = 0; column < this.medians.length; column++) {
      const { slot, modelSlot } = SMOOTHED_INDICATORS[column];
      cells[row + column] = Number.isNaN(out[slot]) ? MISSING : out[slot];
      this.medians[column].update(cells);
      out[modelSlot] = this.medians[column].value(cells);
    }
  }

  undo(cells: Cells): void {
    this.spreads.undo(cells);
    for (const median of this.medians) median.undo(cells);
    this.smoothed.undo(cells);
  }

  private meanSpread(cells: Cells): number {
    const { start } = this.spreads;
    let sum = 0;
    let present = 0;
    for (let at = start, end = start + this.spreads.count(cells); at < end; at++) {
      if (Number.isNaN(cells[at])) continue;
      sum += cells[at];
      present++;
    }
    return sum / present;
  }

  save(cells: Cells, writer: StateWriter): void {
    this.spreads.save(cells, writer);
    this.smoothed.save(cells, writer);
  }

  restore(cells: Cells, reader: StateReader): void {
    this.spreads.restore(cells, reader);
    this.smoothed.restore(cells, reader);
    for (const median of this.medians) median.rebuild(cells);
  }
}
