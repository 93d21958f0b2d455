// The rows on which the grade is judged and calibrated: each Wednesday's graded closes, and whether a collapse followed.
import type { TradingDay } from '../../core/data.js';
import { weekdayOf, type Day } from '../../core/dates.js';
import type { BankIndicators } from '../../methods/indicators/bank-indicators.js';
import type { FailureDates } from './failure-dates.js';

/** A collapse is a failure within `days`, or a close below `share` of today's within `closes`. */
export const COLLAPSE = { days: 180, closes: 126, share: 0.25 } as const;

/** Rows this near the end of the data are left out: only their quick collapses are known, which would bias rates. */
export const UNRIPE_DAYS = 183;

const WEDNESDAY = 2;

/** A row whose next closes are still to come. */
interface Pending {
  row: number;
  /** Adjusted for any split since. */
  close: number;
  closesLeft: number;
}

/** The rows whose outcome is known. They are kept by column, since there may be millions. */
export interface Ripe<Figure extends string> {
  figures: Record<Figure, number[]>;
  collapsed: boolean[];
  collapsedBanks: number;
}

export class JudgedRows<Figure extends string> {
  private readonly figures: Record<Figure, number[]>;
  private readonly ids: string[] = [];
  private readonly days: Day[] = [];
  private readonly collapsed: boolean[] = [];
  private readonly pending = new Map<string, Pending[]>();
  private lastDay: Day = -Infinity;

  constructor(
    private readonly names: readonly Figure[],
    private readonly failures: FailureDates,
  ) {
    this.figures = this.byName(() => []);
  }

  /** Call it for every date. An untested date adds no rows, but its closes can still decide earlier ones. */
  observe(
    { day, splits }: TradingDay,
    closed: readonly BankIndicators[],
    isTested: boolean,
    figuresOf: (bank: BankIndicators, at: number) => Record<Figure, number>,
  ): void {
    for (const { id, ratio } of splits) for (const pending of this.pending.get(id) ?? []) pending.close /= ratio;
    if (closed.length > 0) this.lastDay = day;
    const givesRows = isTested && weekdayOf(day) === WEDNESDAY;
    closed.forEach((indicators, at) => {
      const { bank, grader, lastClose } = indicators;
      const waiting = this.decide(indicators);
      if (!givesRows || Number.isNaN(grader.last.grade) || this.failures.isInYearFrom(bank.id, day)) return;
      waiting.push({ row: this.days.length, close: lastClose, closesLeft: COLLAPSE.closes });
      this.ids.push(bank.id);
      this.days.push(day);
      this.collapsed.push(this.failures.isWithin(bank.id, day + 1, day + COLLAPSE.days));
      const figures = figuresOf(indicators, at);
      for (const name of this.names) this.figures[name].push(figures[name]);
    });
  }

  ripe(): Ripe<Figure> {
    const count = this.days.findLastIndex((day) => day <= this.lastDay - UNRIPE_DAYS) + 1;
    const collapsed = this.collapsed.slice(0, count);
    return {
      figures: this.byName((name) => this.figures[name].slice(0, count)),
      collapsed,
      collapsedBanks: new Set(this.ids.filter((_, row) => collapsed[row])).size,
    };
  }

  /** Checks a new close for a collapse since each of the bank's pending rows, and returns those still pending. */
  private decide({ bank, lastClose, lastReturn }: BankIndicators): Pending[] {
    let waiting = this.pending.get(bank.id);
    // A new listing under an old id says nothing of the earlier one.
    if (!waiting || Number.isNaN(lastReturn)) this.pending.set(bank.id, (waiting = []));
    for (const pending of waiting) {
      if (lastClose < COLLAPSE.share * pending.close) this.collapsed[pending.row] = true;
      pending.closesLeft--;
    }
    if (waiting.at(0)?.closesLeft === 0) waiting.shift();
    return waiting;
  }

  private byName(columnOf: (name: Figure) => number[]): Record<Figure, number[]> {
    return Object.fromEntries(this.names.map((name) => [name, columnOf(name)])) as Record<Figure, number[]>;
  }
}
