// Turns a data folder's rows into ticks.
import { REPORT_FIGURES, type Bank, type Dataset } from '../core/data.js';
import { formatDay, type Day } from '../core/dates.js';
import { orNull } from '../core/numbers.js';
import type { Input } from '../monitor/intake/inputs.js';
import type { TickOf } from '../protocol/ticks.js';

export function tickOf({ kind, value }: Input): TickOf<Input['kind']> {
  const date = formatDay(value.day);
  switch (kind) {
    case 'close': {
      const { id, close, volume, marketCap, bid, ask } = value;
      const optional = { volume: orNull(volume), market_cap: orNull(marketCap), bid: orNull(bid), ask: orNull(ask) };
      return { type: 'close', id, date, close, ...optional };
    }
    case 'fx':
      return { type: 'fx', date, currency: value.currency, usd_per_unit: value.usdPerUnit };
    case 'split':
      return { type: 'split', date, id: value.id, ratio: value.ratio };
    case 'report': {
      const figures = Object.fromEntries(REPORT_FIGURES.map((name) => [name, orNull(value.figures[name])]));
      return { type: 'report', id: value.id, period_end: formatDay(value.periodEnd), available_on: date, ...figures };
    }
  }
}

/** The tick states every field, so that the monitor clears one that the bank no longer has. */
export function bankTick({ id, name, country, region, currency, index, gsib, timezone, until }: Bank): TickOf<'bank'> {
  const optional = { country: country ?? null, region: region ?? null, index: index ?? null, gsib: gsib ?? null };
  return {
    type: 'bank',
    id,
    name,
    currency,
    timezone,
    ...optional,
    until: until === undefined ? null : formatDay(until),
  };
}

/** The part of a data set after a date. It shares its closes with the whole. */
export function after(data: Dataset, day: Day): Dataset {
  const { ids, ...columns } = data.prices;
  const start = columns.day.findLastIndex((each) => each <= day) + 1;
  const tails = Object.fromEntries(Object.entries(columns).map(([name, column]) => [name, column.subarray(start)]));
  const later = <Row extends { day: Day }>(rows: Row[]): Row[] => rows.filter((row) => row.day > day);
  const prices = { ids, ...(tails as typeof columns) };
  return { ...data, prices, reports: later(data.reports), fx: later(data.fx), splits: later(data.splits) };
}
