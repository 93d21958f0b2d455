import { RollingCount } from '../estimators/rolling-count.js';
import type { Restorable, StateReader, StateWriter } from '../estimators/state.js';
import { slotOf, type Reading } from './catalogue.js';

export const HIT_MEASURES = ['VaR', 'VaRBRW', 'VaRHW'] as const;
export type HitMeasure = (typeof HIT_MEASURES)[number];

/** Quantile hits on one kind of VaR: returns below minus the previous close's VaR. */
export class HitCounter implements Restorable {
  readonly slot: number;
  readonly count: RollingCount;
  /** Whether the last close was a hit. */
  wasHit = false;

  constructor(
    readonly measure: HitMeasure,
    window: number,
  ) {
    this.slot = slotOf(measure);
    this.count = new RollingCount(window);
  }

  push(dailyReturn: number, previous: Reading): void {
    const valueAtRisk = previous[this.slot];
    this.wasHit = dailyReturn < -valueAtRisk;
    if (!Number.isNaN(valueAtRisk)) this.count.push(this.wasHit);
  }

  save(writer: StateWriter): void {
    this.count.save(writer);
  }

  restore(reader: StateReader): void {
    this.count.restore(reader);
  }
}
