import type { Close } from '../core/data.js';
import type { Method } from '../core/settings.js';
import type { Cells, Layout } from '../estimators/layout.js';
import { Ring } from '../estimators/ring.js';
import { RollingMedian } from '../estimators/rolling-median.js';
import type { Estimator, StateReader, StateWriter } from '../estimators/state.js';
import { FACTORS, INDICATORS, type Reading } from './catalogue.js';
import type { BankMeasures } from './measures.js';

const SMOOTHED_INDICATORS = INDICATORS.filter((indicator) => indicator.modelSlot !== indicator.slot);

/** Turns a bank's measures into a reading, and keeps the short windows on its trading that this takes. */
export class ReadingWriter implements Estimator {
  private readonly spreads: Ring;
  private readonly medians: { slot: number; modelSlot: number; window: RollingMedian }[];

  constructor(layout: Layout, method: Method) {
    this.spreads = new Ring(layout, method.spread_closes);
    this.medians = SMOOTHED_INDICATORS.map(({ slot, modelSlot }) => {
      return { slot, modelSlot, window: new RollingMedian(layout, method.volume_closes) };
    });
  }

  /** Completes `measures` from the close, and writes all of `out`. */
  push(cells: Cells, { close, volume, bid, ask }: Close, measures: BankMeasures, out: Reading): void {
    this.spreads.push(cells, bid > 0 && ask > 0 ? (ask - bid) / ((ask + bid) / 2) : Number.NaN);
    measures.spread = this.meanSpread(cells);
    measures.tradedValue = volume >= 0 ? (volume * close) / 1e6 : Number.NaN;
    let at = 0;
    for (const factor of FACTORS) {
      factor.compute(measures, out, at);
      at += factor.indicators.length;
    }
    for (const { slot, modelSlot, window } of this.medians) {
      window.push(cells, out[slot]);
      out[modelSlot] = window.median(cells);
    }
  }

  undo(cells: Cells): void {
    this.spreads.undo(cells);
    for (const { window } of this.medians) window.undo(cells);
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
    for (const { window } of this.medians) window.save(cells, writer);
  }

  restore(cells: Cells, reader: StateReader): void {
    this.spreads.restore(cells, reader);
    for (const { window } of this.medians) window.restore(cells, reader);
  }
}
