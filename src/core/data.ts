// The monitor's input, after it has been read and checked. A missing number is NaN.
import type { Day } from './dates.js';
import type { Settings } from './settings.js';

export interface Bank {
  id: string;
  name: string;
  country?: string;
  region?: string;
  /** Upper case; USD where none is given. */
  currency: string;
  /** The id of its national index. */
  index?: string;
  gsib?: boolean;
  /** An IANA name; UTC where none is given. */
  timezone: string;
  /** The last date on which it is watched, as when it was taken over. */
  until?: Day;
}

export interface Close {
  id: string;
  day: Day;
  close: number;
  volume: number;
  /** Millions of the bank's currency. */
  marketCap: number;
  bid: number;
  ask: number;
}

/** Money is in millions of the bank's currency, and the two capital ratios are fractions. */
export const REPORT_FIGURES = [
  'total_assets',
  'total_equity',
  'common_equity',
  'total_debt',
  'deposits',
  'loans',
  'loan_loss_reserves',
  'npl',
  'npa',
  'net_income',
  'period_months',
  'rwa',
  'tier1_ratio',
  'total_capital_ratio',
] as const;

export type ReportFigures = Record<(typeof REPORT_FIGURES)[number], number>;

export interface Report {
  id: string;
  periodEnd: Day;
  /** The date from which it counts. */
  day: Day;
  figures: ReportFigures;
}

export interface FxRate {
  currency: string;
  day: Day;
  usdPerUnit: number;
}

export interface Split {
  id: string;
  day: Day;
  /** 2 for two-for-one. */
  ratio: number;
}

/** All that takes effect on one date. It may have no closes, as when a report counts from a Sunday. */
export interface TradingDay {
  day: Day;
  closes: Close[];
  reports: Report[];
  fx: FxRate[];
  splits: Split[];
}

/**
 * Closes as columns, since millions of objects would not fit. Rows are in order of date, there is one at most for each
 * date and instrument, and every close is positive.
 */
export interface PriceTable {
  ids: string[];
  /** Each row's place in `ids`. */
  instrument: Int32Array;
  day: Int32Array;
  close: Float64Array;
  volume: Float64Array;
  marketCap: Float64Array;
  bid: Float64Array;
  ask: Float64Array;
}

/** A data folder in memory. It holds only banks and indexes in use, and no close after a bank's `until`. */
export interface Dataset {
  banks: Bank[];
  prices: PriceTable;
  reports: Report[];
  fx: FxRate[];
  splits: Split[];
  settings: Settings;
}

export function indexesInUse(banks: Iterable<Bank>, settings: Settings): Set<string> {
  const ids = [settings.indexes.global, settings.indexes.sector, ...Array.from(banks, (bank) => bank.index)];
  return new Set(ids.filter((id) => id !== undefined));
}

export function isRetired(bank: Bank, day: Day): boolean {
  return bank.until !== undefined && day > bank.until;
}

export function emptyDay(day: Day): TradingDay {
  return { day, closes: [], reports: [], fx: [], splits: [] };
}

export function emptyPrices(ids: string[], rows: number): PriceTable {
  const column = (): Float64Array => new Float64Array(rows);
  const [instrument, day] = [new Int32Array(rows), new Int32Array(rows)];
  return { ids, instrument, day, close: column(), volume: column(), marketCap: column(), bid: column(), ask: column() };
}

export function emptyDataset(settings: Settings): Dataset {
  return { banks: [], prices: emptyPrices([], 0), reports: [], fx: [], splits: [], settings };
}
