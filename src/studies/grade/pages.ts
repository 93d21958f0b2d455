// Counts the days with a page, and the large falls that paged. A page is an event that has `page` set.
import { orNull, ratio } from '../../core/numbers.js';
import { compareText } from '../../core/text.js';
import { TOLERANCE } from '../../methods/grade/grader.js';
import { isMarketWide } from '../../methods/grade/market-move.js';
import type { Seal } from '../../monitor/daily/seal.js';
import type { Standing } from '../../monitor/daily/standing.js';
import type { Announcement } from '../../protocol/events.js';
import { GRADE_D } from '../../protocol/grades.js';
import type { FailureDates } from './failure-dates.js';

/** The one-day losses that count as large. */
const LARGE_FALLS = [0.1, 0.25];

export interface PageLoad {
  /**
   * `all` counts the days on which a bank or a market paged for any reason. `distress` counts those on which a bank
   * fell to D or to E or had a shock that was not market-wide, paged or not. Any other value is a type of event.
   */
  cause: string;
  days: number;
  per_bank_year: number | null;
}

export interface FallsPaged {
  least_loss: number;
  falls: number;
  /** The falls paged by an event about the bank, and the others that a market's page named. */
  paged_for_bank: number;
  paged_for_market: number;
  paged_share: number | null;
}

export interface LargeFall {
  id: string;
  date: string;
  return: number;
  paged: 'bank' | 'market' | null;
}

export interface PageFigures {
  /** Years of graded closes. Like `pages`, it leaves out the year after each failure of a bank. */
  bank_years: number;
  pages: PageLoad[];
  falls: FallsPaged[];
  /** The falls of 25% or more that paged nobody. */
  unpaged_falls: LargeFall[];
}

const bankOf = (event: Announcement): string | undefined => ('bank' in event ? event.bank : undefined);
const subjectOf = (event: Announcement): string => (event.type === 'market' ? event.index : (bankOf(event) ?? ''));
const isAtLeast = (fall: { return: number }, loss: number): boolean => -fall.return >= loss - TOLERANCE;

function isInDistress({ state }: Seal, { bank, indicators: { grader } }: Standing): boolean {
  const { last, previous } = grader;
  if (last.grade >= GRADE_D && last.grade > previous.grade) return true;
  return last.shock !== undefined && !isMarketWide(last, state.calculator.marketMove(bank), state.settings.grade);
}

export class PageTally {
  private readonly days = new Map([
    ['all', 0],
    ['distress', 0],
  ]);
  private readonly falls: LargeFall[] = [];
  private gradedCloses = 0;

  constructor(private readonly failures: FailureDates) {}

  /** Call it for each tested date, and not for the warm-up. */
  observe(seal: Seal): void {
    const { input, closed, events = [] } = seal;
    const counts = (id: string | undefined): boolean => id === undefined || !this.failures.isInYearFrom(id, input.day);
    const pages = events.filter(({ page }) => page);
    this.countPages(pages.filter((event) => counts(bankOf(event))));
    for (const standing of closed) {
      const { last } = standing.indicators.grader;
      if (isAtLeast(last, LARGE_FALLS[0])) this.noteFall(seal, standing, pages);
      if (Number.isNaN(last.grade) || !counts(standing.bank.id)) continue;
      this.gradedCloses++;
      if (isInDistress(seal, standing)) this.add('distress', 1);
    }
  }

  figures(daysPerYear: number): PageFigures {
    const bankYears = this.gradedCloses / daysPerYear;
    const [all, distress, ...types] = Array.from(this.days, ([cause, days]) => ({
      cause,
      days,
      per_bank_year: orNull(ratio(days, bankYears)),
    }));
    types.sort((left, right) => right.days - left.days || compareText(left.cause, right.cause));
    return {
      bank_years: bankYears,
      pages: [all, ...types, distress],
      falls: LARGE_FALLS.map((loss) => this.fallsOf(loss)),
      unpaged_falls: this.falls.filter((fall) => !fall.paged && isAtLeast(fall, Math.max(...LARGE_FALLS))),
    };
  }

  /** One bank's news of a date is one page, and so is one market's. */
  private countPages(pages: readonly Announcement[]): void {
    const subjects = (events: readonly Announcement[]): number => new Set(events.map(subjectOf)).size;
    this.add('all', subjects(pages));
    for (const type of new Set(pages.map((event) => event.type))) {
      this.add(type, subjects(pages.filter((event) => event.type === type)));
    }
  }

  private add(cause: string, days: number): void {
    this.days.set(cause, (this.days.get(cause) ?? 0) + days);
  }

  private noteFall({ date }: Seal, { bank: { id }, indicators }: Standing, pages: readonly Announcement[]): void {
    const isOwn = pages.some((event) => bankOf(event) === id);
    const isNamed = pages.some((event) => event.type === 'market' && event.banks.some((named) => named.id === id));
    this.falls.push({ id, date, return: indicators.lastReturn, paged: isOwn ? 'bank' : isNamed ? 'market' : null });
  }

  private fallsOf(loss: number): FallsPaged {
    const falls = this.falls.filter((fall) => isAtLeast(fall, loss));
    const [forBank, forMarket] = ['bank', 'market'].map((how) => falls.filter(({ paged }) => paged === how).length);
    return {
      least_loss: loss,
      falls: falls.length,
      paged_for_bank: forBank,
      paged_for_market: forMarket,
      paged_share: orNull(ratio(forBank + forMarket, falls.length)),
    };
  }
}
