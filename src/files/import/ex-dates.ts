import { formatDay, weekdayOf } from '../../core/dates.js';
import type { Note } from '../../core/errors.js';
import { median } from '../../core/numbers.js';
import { listed } from '../../core/text.js';
import { rowsByInstrument, type ReadPrices } from '../prices/rows.js';

/** Smaller differences are left alone, since vendors round. */
const LEAST_EX_DATE = 0.02;
/** A cheap share's change may be off by its smallest step of price. */
const TICK = 0.01;
/** The usual error below which a column of changes is taken to describe the closes. */
const AGREES = 0.001;

/**
 * On an ex-date an exchange measures the change from a previous close that allows for the dividend or the new shares.
 * Where a file's changes agree with its closes on other days, this scales the earlier closes to match.
 */
export function adjustForExDates(prices: ReadPrices, note?: Note): void {
  const { ids, day, close, change } = prices;
  if (!change.some(Number.isFinite)) return;
  const rowsOf = rowsByInstrument(prices).map((rows) => [...rows].filter((row) => close[row] > 0));
  const [adjusted, doubted]: string[][] = [[], []];
  for (const [place, rows] of rowsOf.entries()) {
    const growth = rows.map((row, at) => close[row] / close[rows[at - 1]]);
    // A column of returns may be in logarithms, and in percent.
    const errorOf = (stated: number, at: number): number =>
      Math.min(Math.abs((1 + stated) / growth[at] - 1), Math.abs(Math.exp(stated) / growth[at] - 1));
    const errors = (scale: number): number[] => rows.map((row, at) => errorOf(scale * change[row], at));
    // The zero lets one day that agrees outvote one that does not.
    const agreeing = (scale: number): number => median([0, ...errors(scale).filter((_, at) => growth[at] !== 1)]);
    const scale = agreeing(0.01) < agreeing(1) ? 0.01 : 1;
    const error = errors(scale);
    if (!(agreeing(scale) < AGREES)) continue;
    let factor = 1;
    for (let at = rows.length - 1; at >= 0; at--) {
      const [row, before] = [rows[at], rows[at - 1]];
      const stated = 1 + scale * change[row];
      if (factor !== 1) close[row] = Number((close[row] * factor).toPrecision(12));
      if (!(error[at] > LEAST_EX_DATE + TICK / close[before] && stated > 0 && stated < Infinity)) continue;
      // Across a weekday that the file lacks, the difference may be that day's real fall.
      const isNextDay = day[row] - day[before] === 1 || (weekdayOf(day[before]) === 4 && day[row] - day[before] <= 3);
      (isNextDay ? adjusted : doubted).push(`${ids[place]} on ${formatDay(day[row])}`);
      if (isNextDay) factor *= growth[at] / stated;
    }
  }
  const done = 'so the earlier closes were adjusted. For the closes as they are, give --column close=HEADER.';
  if (adjusted.length > 0) note?.(`The stated changes show an ex-date for ${listed(adjusted)}, ${done}`);
  const left = 'an ex-date after a holiday, or a missing row. It was left alone; an ex-date belongs in splits.csv.';
  if (doubted.length > 0) note?.(`The stated change is not that of the closes for ${listed(doubted)}: ${left}`);
}
