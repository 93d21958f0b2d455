import type { Bank, Dataset } from '../../core/data.js';
import type { Day } from '../../core/dates.js';
import { countWhile } from '../../core/search.js';
import { rowsByInstrument } from '../prices/rows.js';

/** `suspect` is likely a fault of the data; `warning` weakens the results; `info` needs nothing done. */
export const LEVELS = ['suspect', 'warning', 'info'] as const;

export interface Finding {
  level: (typeof LEVELS)[number];
  kind: string;
  id?: string;
  from?: Day;
  to?: Day;
  detail: string;
}

type Finder = (kind: string, id: string | undefined, detail: string, from?: Day, to?: Day) => Finding;

export const [suspect, warning, info] = LEVELS.map((level): Finder => (kind, id, detail, from, to) => ({
  level,
  kind,
  id,
  from,
  to,
  detail,
}));

/** One instrument's closes, in order of date. */
export interface History {
  id: string;
  /** Undefined for an index. */
  bank?: Bank;
  /** Its rows in the price table. */
  rows: Int32Array;
  day: Int32Array;
  /** The log return into each close, after declared splits. NaN where the instrument starts, or starts afresh. */
  returns: Float64Array;
}

export type Histories = ReadonlyMap<string | undefined, History>;

/** How many of the sorted dates are on or before a day. */
export function countUpTo(dates: Int32Array, day: Day): number {
  return countWhile(dates.length, (at) => dates[at] <= day);
}

export function historiesOf({ banks, prices, splits, settings }: Dataset): Histories {
  const histories = new Map<string, History>();
  for (const [place, rows] of rowsByInstrument(prices).entries()) {
    const [id, day] = [prices.ids[place], rows.map((row) => prices.day[row])];
    const returns = new Float64Array(rows.length).map((_, at) =>
      day[at] - day[at - 1] <= settings.method.relisting_days
        ? Math.log(prices.close[rows[at]] / prices.close[rows[at - 1]])
        : NaN,
    );
    for (const split of splits) if (split.id === id) returns[countUpTo(day, split.day - 1)] += Math.log(split.ratio);
    histories.set(id, { id, bank: banks.find((bank) => bank.id === id), rows, day, returns });
  }
  return histories;
}

export function signedPercent(growth: number): string {
  return `${growth > 1 ? '+' : ''}${(100 * (growth - 1)).toFixed(1)}%`;
}
