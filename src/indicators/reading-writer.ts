import type { Close } from '../core/data.js';
import { RollingMedian } from '../estimators/rolling-median.js';
import type { Estimator, StateReader, StateWriter } from '../estimators/state.js';
import { Window } from '../estimators/window.js';
import type { Method } from '../core/settings.js';
import { FACTORS, INDICATORS, type Reading } from './catalogue.js';
import type { BankMeasures } from './measures.js';

const SMOOTHED_INDICATORS = INDICATORS.filter((indicator) => indicator.modelSlot !== indicator.slot);

/** Turns a bank's measures into a reading, and keeps the short windows on its trading that this takes. */
export class ReadingWriter implements Estimator {
  private readonly spreads: Window;
  private readonly medians: RollingMedian[];

  constructor(method: Method) {
    this.spreads = new Window(method.spread_closes);
    this.medians = SMOOTHED_INDICATORS.map(() => new RollingMedian(method.volume_closes));
  }

  /** Completes `measures` from the close, and writes all of `out`. */
  push({ close, volume, bid, ask }: Close, measures: BankMeasures, out: Reading): void {
    this.spreads.push(bid > 0 && ask > 0 ? (ask - bid) / ((ask + bid) / 2) : NaN);
    measures.spread = this.meanSpread();
    measures.tradedValue = volume >= 0 ? (volume * close) / 1e6 : NaN;
    let at = 0;
    for (const factor of FACTORS) {
      factor.compute(measures, out, at);
      at += factor.indicators.length;
    }
    for (let smoothed = 0; smoothed < this.medians.length; smoothed++) {
      const { slot, modelSlot } = SMOOTHED_INDICATORS[smoothed];
      this.medians[smoothed].push(out[slot]);
      out[modelSlot] = this.medians[smoothed].median();
    }
  }

  undo(): void {
    this.spreads.undo();
    for (const median of this.medians) median.undo();
  }

  private meanSpread(): number {
    const { values, count } = this.spreads;
    let sum = 0;
    let present = 0;
    for (let slot = 0; slot < count; slot++) {
      if (Number.isNaN(values[slot])) continue;
      sum += values[slot];
      present++;
    }
    return sum / present;
  }

  save(writer: StateWriter): void {
    for (const part of [this.spreads, ...this.medians]) part.save(writer);
  }

  restore(reader: StateReader): void {
    for (const part of [this.spreads, ...this.medians]) part.restore(reader);
  }
}
