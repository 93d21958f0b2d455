// Counts quantile hits for each of the three VaRs. A close is a hit if its return < −(the previous close's VaR).
// Example: with a VaR of 3% throughout, the returns −4%, −3%, 1% make 1 hit in 3 trials.
import type { Cells, Layout } from '../estimators/layout.js';
import { RollingCount } from '../estimators/rolling-count.js';
import type { Restorable, StateReader, StateWriter } from '../estimators/state.js';
import { slotOf, type Reading } from './catalogue.js';

export const HIT_MEASURES = ['VaR', 'VaRBRW', 'VaRHW'] as const;
export type HitMeasure = (typeof HIT_MEASURES)[number];

const SLOTS = HIT_MEASURES.map(slotOf);

export interface HitTally {
  measure: HitMeasure;
  /** That VaR's place in a reading. */
  slot: number;
  /** Whether the last close was a hit. */
  wasHit: boolean;
  count: { hits: number; trials: number };
}

export class HitCounters implements Restorable {
  private readonly counts: RollingCount[];

  constructor(layout: Layout, window: number) {
    this.counts = HIT_MEASURES.map(() => new RollingCount(layout, window));
  }

  /** Returns a bit for each measure that was hit. */
  push(cells: Cells, dailyReturn: number, previous: Reading): number {
    let hitBits = 0;
    for (let measure = 0; measure < SLOTS.length; measure++) {
      const valueAtRisk = previous[SLOTS[measure]];
      if (Number.isNaN(valueAtRisk)) continue;
      const isHit = dailyReturn < -valueAtRisk;
      this.counts[measure].push(cells, isHit);
      if (isHit) hitBits |= 1 << measure;
    }
    return hitBits;
  }

  tallies(cells: Cells, hitBits: number): HitTally[] {
    return this.counts.map((count, at) => ({
      measure: HIT_MEASURES[at],
      slot: SLOTS[at],
      wasHit: (hitBits & (1 << at)) !== 0,
      count: { hits: count.hits(cells), trials: count.trials(cells) },
    }));
  }

  save(cells: Cells, writer: StateWriter): void {
    for (const count of this.counts) count.save(cells, writer);
  }

  restore(cells: Cells, reader: StateReader): void {
    for (const count of this.counts) count.restore(cells, reader);
  }
}
