import { isRetired, type Bank } from '../../core/data.js';
import type { Day } from '../../core/dates.js';
import type { Settings } from '../../core/settings.js';
import type { BankIndicators } from '../../methods/indicators/bank-indicators.js';
import type { Assessment } from '../../methods/clusters/scorer.js';
import type { Grader, Grading } from '../../methods/grade/grader.js';
import type { Move } from '../../methods/grade/market-move.js';
import { GRADE_D, GRADE_E } from '../../protocol/grades.js';
import { HeldClass, type SavedHeldClass } from './held-class.js';

export interface SealedShock {
  day: Day;
  grading: Grading;
  market: Move;
  isMarketWide: boolean;
}

/** The best rating that a bank of this grade can have, under any model. Missing where there is no such limit. */
export const ratingFloorOf = (grade: number): number => (grade === GRADE_E ? 1 : grade === GRADE_D ? 2 : Number.NaN);

export interface SavedStanding {
  cluster: SavedHeldClass;
  art: SavedHeldClass;
  onWatchlist: boolean;
  weekCluster: number;
  monthClass: number;
  shocks?: readonly SealedShock[];
}

/** Where one bank stands as of the last seal. A missing rank or class is NaN. */
export class Standing {
  readonly cluster: HeldClass;
  readonly art: HeldClass;
  readonly classes: readonly HeldClass[];
  /** Its latest shocks, oldest first: enough to cover every date that may be corrected. */
  shocks: readonly SealedShock[] = [];
  rank = NaN;
  onWatchlist = false;
  /** Its cluster at the end of last week, and its class at the last ART refit, for the transition matrices. */
  weekCluster = NaN;
  monthClass = NaN;

  constructor(
    public indicators: BankIndicators,
    public assessment: Assessment,
    private readonly rules: Settings['alerts'],
  ) {
    this.cluster = new HeldClass('cluster', rules.upgrade_closes);
    this.art = new HeldClass('art', rules.upgrade_closes);
    this.classes = [this.cluster, this.art];
  }

  get bank(): Bank {
    return this.indicators.bank;
  }

  get grader(): Grader {
    return this.indicators.grader;
  }

  addShock(shock: SealedShock): void {
    this.shocks = [...this.shocks.slice(-this.rules.correction_dates), shock];
  }

  shockOn(day: Day): SealedShock | undefined {
    return this.shocks.findLast((shock) => shock.day === day);
  }

  /** Whether its prices bear out a downgrade of its rating on that date. */
  corroboratesOn(day: Day): boolean {
    return this.grader.last.grade >= GRADE_D || this.shockOn(day)?.isMarketWide === false;
  }

  /**
   * Blocks upgrades of a bank that is in trouble or silent, and lowers its rating to the best that its grade allows.
   */
  restrain(isSilent: boolean): void {
    if (!isSilent && !this.grader.isInTrouble) return;
    for (const held of this.classes) held.keepDown();
    this.cluster.lowerTo(ratingFloorOf(this.grader.last.grade));
  }

  /** Whether it is neither retired nor long without a close. A bank stays ranked over a holiday, but not for ever. */
  isActiveOn(day: Day): boolean {
    return day - this.indicators.lastDay <= this.rules.rank_lapse_days && !isRetired(this.bank, day);
  }

  save(): SavedStanding {
    const { onWatchlist, weekCluster, monthClass, shocks } = this;
    return { cluster: this.cluster.save(), art: this.art.save(), onWatchlist, weekCluster, monthClass, shocks };
  }

  restore(saved: SavedStanding): void {
    this.cluster.restore(saved.cluster);
    this.art.restore(saved.art);
    this.onWatchlist = saved.onWatchlist;
    this.weekCluster = saved.weekCluster;
    this.monthClass = saved.monthClass;
    this.shocks = saved.shocks ?? [];
    // State from a release without grades may hold too good a rating. It is lowered here, without an event.
    this.cluster.lowerTo(ratingFloorOf(this.grader.last.grade));
    this.cluster.markPublished();
  }
}
