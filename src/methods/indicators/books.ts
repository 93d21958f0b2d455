import { REPORT_FIGURES, type Report, type ReportFigures } from '../../core/data.js';
import type { Day } from '../../core/dates.js';
import { positiveOrMissing, ratio } from '../../core/numbers.js';
import type { Method } from '../../core/settings.js';
import type { Books } from './measures.js';

function returnOnAssets(figures: ReportFigures): number {
  return ratio(ratio(figures.net_income * 12, figures.period_months), figures.total_assets);
}

function sampleDeviation(values: readonly number[]): number {
  // Measured from the first value, so that equal values give exactly 0.
  const offsets = values.map((value) => value - values[0]);
  const mean = offsets.reduce((sum, offset) => sum + offset, 0) / offsets.length;
  return Math.sqrt(offsets.reduce((sum, offset) => sum + (offset - mean) ** 2, 0) / (offsets.length - 1));
}

function unlessZero(value: number): number {
  return value === 0 ? NaN : value;
}

/** Spelt out so that all books share one shape, which keeps the formulas that read them fast. */
function booksFrom(figures: ReportFigures, returnOnAssetsDeviation: number): Books {
  return {
    // Vendors write 0 for "not reported". Where no bank could report 0, it is read that way.
    total_assets: positiveOrMissing(figures.total_assets),
    rwa: positiveOrMissing(figures.rwa),
    tier1_ratio: unlessZero(figures.tier1_ratio),
    total_capital_ratio: unlessZero(figures.total_capital_ratio),
    total_equity: figures.total_equity,
    common_equity: Number.isNaN(figures.common_equity) ? figures.total_equity : figures.common_equity,
    total_debt: figures.total_debt,
    deposits: figures.deposits,
    loans: figures.loans,
    loan_loss_reserves: figures.loan_loss_reserves,
    npl: figures.npl,
    npa: figures.npa,
    net_income: figures.net_income,
    period_months: figures.period_months,
    returnOnAssets: returnOnAssets(figures),
    returnOnAssetsDeviation,
  };
}

const NO_BOOKS = booksFrom(Object.fromEntries(REPORT_FIGURES.map((name) => [name, NaN])) as ReportFigures, NaN);

/** One bank's published reports. It is immutable: `with` returns a new one. */
export class KnownReports {
  /** By period end. Only those that can still bear on the Z-score are kept. */
  readonly reports: readonly Report[];
  private readonly books: Books = NO_BOOKS;
  private readonly lastValidDay: Day = -Infinity;

  /** Of two reports on one period, the later in the list is a restatement and wins. */
  constructor(
    private readonly method: Method,
    reports: readonly Report[] = [],
  ) {
    const byPeriod = [...new Map(reports.map((report) => [report.periodEnd, report])).values()];
    const latest = byPeriod.sort((left, right) => left.periodEnd - right.periodEnd).at(-1);
    this.reports = latest ? byPeriod.filter((old) => latest.periodEnd - old.periodEnd < method.zscore_span_days) : [];
    if (!latest) return;
    const returns = this.reports.map((report) => returnOnAssets(report.figures)).filter(Number.isFinite);
    this.books = booksFrom(
      latest.figures,
      returns.length >= method.zscore_min_reports ? sampleDeviation(returns) : NaN,
    );
    this.lastValidDay = latest.periodEnd + method.report_lapse_days;
  }

  with(report: Report): KnownReports {
    return new KnownReports(this.method, [...this.reports, report]);
  }

  /** Reads across the books, and returns a sum that means nothing. See `Layout.prefetch`. */
  prefetch(): number {
    const { books } = this;
    return this.lastValidDay + books.total_assets + books.total_equity + books.loans + books.returnOnAssetsDeviation;
  }

  on(day: Day): Books {
    return day <= this.lastValidDay ? this.books : NO_BOOKS;
  }
}
