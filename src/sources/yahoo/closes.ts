// From a chart to the closes that are final, as they were traded.
import type { TickOf } from '../../protocol/ticks.js';
import { localDate, MINUTE } from '../clock.js';
import { isNear } from '../split-ratio.js';
import { withoutNoise, type Chart, type Row } from './api.js';

/** How long after the bell a close is final. It covers a delay of twenty minutes, and a closing auction. */
export const SETTLING_MS = 30 * MINUTE;
/** Yahoo's hours end too early for some exchanges, so a share's trades must have stopped as well. */
const QUIET_MS = 25 * MINUTE;
const NEIGHBOURS = 5;

type PricedRow = Row & { close: number };

/** The time from which the chart's row for its session is a final close, and no longer a live price. */
export function settlesAt({ session, lastTrade, isIndex }: Chart): number {
  return Math.max(session.end + SETTLING_MS, isIndex || !lastTrade ? 0 : lastTrade.time + QUIET_MS);
}

function finalRows(chart: Chart, now: number): PricedRow[] {
  const { timezone, lastTrade } = chart;
  const [today, sessionDate] = [now, chart.session.start].map((time) => localDate(time, timezone));
  const isTodayOver = sessionDate > today || (sessionDate === today && now >= settlesAt(chart));
  const lastTradeDate = lastTrade && localDate(lastTrade.time, timezone);
  return chart.rows.flatMap((row) => {
    // The last date's row can be null until the next open, though its last trade is known.
    const close = row.close ?? (row.date === lastTradeDate ? lastTrade?.price : undefined);
    return close && (row.date < today || (row.date === today && isTodayOver)) ? [{ ...row, close }] : [];
  });
}

const median = (values: number[]): number => values.sort((one, other) => one - other)[values.length >> 1];

/** Mends a stray row in pounds among pence. Only a row that is far from the closes on both sides is changed. */
function withoutStrays(rows: PricedRow[], lastPrice: number | undefined): PricedRow[] {
  const closes = [...rows.map(({ close }) => close), ...(lastPrice ? [lastPrice] : [])];
  return rows.map((row, at) => {
    const after = median(closes.slice(at + 1, at + 1 + NEIGHBOURS));
    const before = at === 0 ? after : median(closes.slice(Math.max(0, at - NEIGHBOURS), at));
    const factor = [100, 0.01].find((by) => [before, after].every((level) => isNear(row.close * by, level, 0.3)));
    return factor ? { ...row, close: row.close * factor } : row;
  });
}

/** For some days after a split, Yahoo may list it and not yet have rescaled the closes before it. */
function isApplied({ date, ratio }: Chart['splits'][number], rows: Row[]): boolean {
  const before = rows.findLast((row) => row.close && row.date < date)?.close ?? NaN;
  const after = rows.find((row) => row.close && row.date >= date)?.close ?? NaN;
  return isNear(ratio, 1, 0.3) || !isNear((after * ratio) / before, 1, 0.15);
}

export function tradedCloses(id: string, chart: Chart, now: number): TickOf<'close'>[] {
  const final = finalRows(chart, now);
  const applied = chart.splits.filter((split) => isApplied(split, chart.rows));
  return (chart.isInMinorUnit ? withoutStrays(final, chart.lastTrade?.price) : final).map(({ date, close, volume }) => {
    const factor = applied.reduce((product, split) => (split.date > date ? product * split.ratio : product), 1);
    // Rescaling costs a digit of what a 32-bit float holds.
    const traded = {
      type: 'close',
      id,
      date,
      close: factor === 1 ? withoutNoise(close) : Number((close * factor).toPrecision(6)),
    } as const;
    // Yahoo writes 0 where it has no volume.
    return volume && volume > 0 ? { ...traded, volume: Math.round(volume / factor) } : traded;
  });
}
