import { emptyDay, type Dataset, type PriceTable, type TradingDay } from './data.js';
import { formatDay, type Day } from './dates.js';

/** The dates that have a close, in order. */
export function closingDates(prices: PriceTable, until: Day = Infinity): Day[] {
  const dates: Day[] = [];
  for (const day of prices.day) {
    if (day > until) break;
    if (day !== dates[dates.length - 1]) dates.push(day);
  }
  return dates;
}

export function describeSpan({ prices: { day } }: Dataset): string {
  if (day.length === 0) return 'the folder has no closes';
  return `the folder's closes run from ${formatDay(day[0])} to ${formatDay(day[day.length - 1])}`;
}

/** A data set, one date at a time. Only the date in hand is held as objects. */
export function* tradingDays(data: Dataset, until: Day = Infinity): Generator<TradingDay> {
  const days = new Map<Day, TradingDay>();
  const on = (day: Day): TradingDay => {
    const known = days.get(day) ?? emptyDay(day);
    days.set(day, known);
    return known;
  };
  for (const day of closingDates(data.prices, until)) on(day);
  for (const report of data.reports) on(report.day).reports.push(report);
  for (const rate of data.fx) on(rate.day).fx.push(rate);
  for (const split of data.splits) on(split.day).splits.push(split);

  const { prices } = data;
  let row = 0;
  for (const day of Float64Array.from(days.keys()).sort()) {
    if (day > until) return;
    const input = on(day);
    days.delete(day);
    for (; row < prices.day.length && prices.day[row] === day; row++) {
      input.closes.push({
        id: prices.ids[prices.instrument[row]],
        day: input.day,
        close: prices.close[row],
        volume: prices.volume[row],
        marketCap: prices.marketCap[row],
        bid: prices.bid[row],
        ask: prices.ask[row],
      });
    }
    yield input;
  }
}
