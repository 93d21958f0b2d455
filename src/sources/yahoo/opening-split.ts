// Looks for a split before the day's first quote.
// On the morning of a split, the first quote would look like a crash against the stored close.
import { MS_PER_DAY, toDay, weekdayOf } from '../../core/dates.js';
import type { TickOf } from '../../protocol/ticks.js';
import { localDate, SECOND } from '../clock.js';
import { within } from '../http.js';
import { isNear, usualSplitRatio } from '../split-ratio.js';
import type { Chart, Quote, YahooApi } from './api.js';

interface LastClose {
  date: string;
  close: number;
}

/** Whether a split could be what lies between the stored close and this quote. */
export function mayHaveSplit({ price, previousClose = price }: Quote, { close }: LastClose): boolean {
  return !isNear(previousClose, close, 0.04) || !isNear(price, close, 0.08);
}

/** Whether no session lies between the two dates. If one does, a changed previous close may be that day's real crash. */
function isNextSession(last: string, date: string, chart: Chart | undefined): boolean {
  if (chart) return !chart.rows.some((row) => row.date > last && row.date < date);
  return toDay(date) - toDay(last) === (weekdayOf(toDay(last)) === 4 ? 3 : 1);
}

/** The splits since the stored close: those that Yahoo lists, or else the one that its previous close shows. */
export async function splitsSince(
  api: YahooApi,
  id: string,
  quote: Quote,
  last: LastClose,
): Promise<TickOf<'split'>[]> {
  const date = localDate(quote.time, quote.timezone);
  // A crash must not wait for a chart that does not come.
  const chart = await within(5 * SECOND, () => api.chart(id, (toDay(last.date) - 1) * MS_PER_DAY)).catch(
    () => undefined,
  );
  const listed = chart?.splits.filter((split) => split.date > last.date && split.date <= date) ?? [];
  const { price, previousClose = NaN } = quote;
  const isNearer = (basis: number): boolean =>
    Math.abs(Math.log(price / basis)) < Math.abs(Math.log(price / last.close));
  if (listed.length > 0) {
    const rescaled = listed.reduce((close, { ratio }) => close / ratio, last.close);
    // A listed split that neither price shows has a wrong date. Applying it would fake a crash or hide one.
    return isNearer(rescaled) || isNear(previousClose, rescaled, 0.04)
      ? listed.map((split) => ({ type: 'split', id, ...split }))
      : [];
  }

  const ratio = usualSplitRatio(last.close / previousClose);
  if (!ratio || !isNextSession(last.date, date, chart)) return [];
  const isSlipOfUnit = quote.isInMinorUnit && (ratio === 100 || ratio === 0.01);
  return isNearer(previousClose) && !isSlipOfUnit ? [{ type: 'split', id, date, ratio }] : [];
}
