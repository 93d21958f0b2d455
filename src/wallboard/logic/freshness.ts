// Whether the screen is current, judged by the feed faults that the monitor reports, and else by the age of the prices.
import { MS_PER_DAY, toDay, weekdayOf, weekOf } from '../../core/dates.js';
import type { Status } from '../../protocol/system.js';
import { asSentence, formatAge, formatDate } from './format.js';

export interface Freshness {
  state: 'live' | 'replay' | 'idle' | 'waiting' | 'late' | 'stale' | 'fault';
  label: string;
  /** The text of a banner, for the states that need one. */
  warning?: string;
}

export type FeedStatus = Pick<Status, 'date' | 'open_dates' | 'last_tick' | 'last_tick_type' | 'feed_problems'>;

export const DEFAULT_QUIET_MINUTES = 10;
/** The feed counts as live for this long after a tick, since a source may be polled only once a minute. */
const LIVE_MS = 120_000;
/** Weekdays after the end of the newest date. Late allows one day and six hours, and stale a holiday on top. */
const LATE_AFTER = 1.25;
const STALE_AFTER = 2.25;
const MOST_PROBLEMS_TOLD = 2;

/** A clock in days that stands still on Saturdays and Sundays. */
function weekdayClock(time: number): number {
  const day = Math.floor(time / MS_PER_DAY);
  return 5 * weekOf(day) + Math.min(5, weekdayOf(day) + time / MS_PER_DAY - day);
}

function summarised(problems: readonly string[]): string {
  const more = problems.length - MOST_PROBLEMS_TOLD;
  const told = problems.slice(0, MOST_PROBLEMS_TOLD).map(asSentence);
  return [...told, ...(more > 0 ? [`The Alerts page has ${more} more.`] : [])].join(' ');
}

/** `now` is by the monitor's clock, as `last_tick` is. */
export function freshnessOf(status: FeedStatus, now: number, quietMinutes = DEFAULT_QUIET_MINUTES): Freshness {
  if (status.feed_problems.length > 0)
    return { state: 'fault', label: 'Feed fault', warning: summarised(status.feed_problems) };
  const newest = status.open_dates.at(-1) ?? status.date;
  if (newest === null) return { state: 'waiting', label: 'No prices yet' };
  const silence = status.last_tick === null ? Infinity : now - Date.parse(status.last_tick);
  const weekdaysOld = weekdayClock(now) - weekdayClock((toDay(newest) + 1) * MS_PER_DAY);
  const stale = (warning: string): Freshness => ({ state: 'stale', label: 'Stale', warning });

  if (status.last_tick_type === 'quote' && status.open_dates.length > 0 && silence > quietMinutes * 60_000) {
    return stale(`Quotes stopped ${formatAge(silence)} ago, and the closes of ${formatDate(newest)} have not come.`);
  }
  if (silence < LIVE_MS) {
    return weekdaysOld > STALE_AFTER ? { state: 'replay', label: 'Replay' } : { state: 'live', label: 'Live' };
  }
  if (weekdaysOld > STALE_AFTER) return stale(`No prices are coming in. The newest are of ${formatDate(newest)}.`);
  if (weekdaysOld > LATE_AFTER) {
    const warning = `No prices since ${formatDate(newest)}. Unless there was a holiday, the feed has stopped.`;
    return { state: 'late', label: 'Late', warning };
  }
  return { state: 'idle', label: 'Idle' };
}
