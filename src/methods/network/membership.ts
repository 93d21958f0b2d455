import { formatDay, type Day } from '../../core/dates.js';
import { compareText } from '../../core/text.js';
import type { LeftOut } from '../../protocol/network.js';
import type { History } from './history.js';
import { hitDates } from './hits.js';
import type { Panel } from './panel.js';

export interface Selection {
  panel: Panel;
  /** The `hitDates` of each bank in the panel. */
  hits: number[][];
  leftOut: LeftOut[];
}

export const NO_PRICES = 'no prices in the window';

/** A price that stands still ties at the quantile, and then has far more hits than its share. */
const HALTED_MULTIPLE_OF_TAU = 3;

function hasGap(series: Float64Array): boolean {
  for (let at = 0; at < series.length; at++) if (Number.isNaN(series[at])) return true;
  return false;
}

function whyIncomplete(series: Float64Array, days: readonly Day[]): string | undefined {
  if (!hasGap(series)) return undefined;
  const missing = days.filter((_, at) => Number.isNaN(series[at]));
  if (missing.length === days.length) return NO_PRICES;
  const span = `${formatDay(missing[0])} to ${formatDay(missing[missing.length - 1])}`;
  return `a gap in the window: no return on ${missing.length} of ${days.length} dates, ${span}`;
}

function whyHalted(hits: number, dates: number, tau: number): string | undefined {
  if (hits <= HALTED_MULTIPLE_OF_TAU * tau * dates) return undefined;
  return `halted or hardly traded: hits on ${hits} of ${dates} dates`;
}

/** Largest first, then those without a market cap; ties by id, so that the order of arrival does not matter. */
export function bySize(history: History, ids: readonly string[]): string[] {
  return ids
    .map((id) => ({ id, marketCap: history.marketCap(id) || 0 }))
    .sort((left, right) => right.marketCap - left.marketCap || compareText(left.id, right.id))
    .map(({ id }) => id);
}

/** Picks the first `limit` candidates that are usable on `days`, which end the history, and says why others are not. */
export function selectBanks(
  history: History,
  candidates: readonly string[],
  { days, tau, limit = Infinity }: { days: Day[]; tau: number; limit?: number },
): Selection {
  const members: { id: string; series: Float64Array; hits: number[] }[] = [];
  const leftOut: LeftOut[] = [];
  for (const id of candidates) {
    if (members.length >= limit) break;
    const series = history.series(id, days.length);
    const gap = whyIncomplete(series, days);
    const hits = gap ? [] : hitDates(series, tau);
    const reason = gap ?? whyHalted(hits.length, days.length, tau);
    if (reason) leftOut.push({ id, reason });
    else members.push({ id, series, hits });
  }
  members.sort(byId);
  const ids = members.map(({ id }) => id);
  return {
    panel: { ids, days, returns: members.map(({ series }) => series), sizes: ids.map((id) => history.size(id)) },
    hits: members.map(({ hits }) => hits),
    leftOut: leftOut.sort(byId),
  };
}

export function byId(left: { id: string }, right: { id: string }): number {
  return compareText(left.id, right.id);
}
