// Whether what is on the screen is current. There is no exchange calendar, so the feed's own behaviour must tell.
import { MS_PER_DAY, toDay, weekdayOf, weekOf } from '../../core/dates.js';
import type { Status } from '../../protocol/system.js';
import { counted, formatAge, formatDate } from './format.js';

export interface Freshness {
  state: 'live' | 'replay' | 'idle' | 'waiting' | 'late' | 'stale';
  label: string;
  /** Set where people must be told. */
  warning?: string;
}

export type FeedStatus = Pick<Status, 'date' | 'open_dates' | 'last_tick' | 'last_tick_type'>;

export const DEFAULT_QUIET_MINUTES = 10;
const LIVE_MS = 60_000;
/** In weekdays after a date's end: the next date's prices, with six hours of grace; then one holiday more. */
const LATE_AFTER = 1.25;
const STALE_AFTER = 2.25;
/** Markets far apart keep two dates open, and a holiday in one of them a third. */
const MOST_OPEN_DATES = 3;

/** A clock in days that stands still on Saturdays and Sundays. */
function weekdayClock(time: number): number {
  const day = Math.floor(time / MS_PER_DAY);
  return 5 * weekOf(day) + Math.min(5, weekdayOf(day) + time / MS_PER_DAY - day);
}

/** `now` is by the monitor's clock, as `last_tick` is. */
export function freshnessOf(status: FeedStatus, now: number, quietMinutes = DEFAULT_QUIET_MINUTES): Freshness {
  const newest = status.open_dates.at(-1) ?? status.date;
  if (newest === null) return { state: 'waiting', label: 'No prices yet' };
  const silence = status.last_tick === null ? Infinity : now - Date.parse(status.last_tick);
  const weekdaysOld = weekdayClock(now) - weekdayClock((toDay(newest) + 1) * MS_PER_DAY);
  const stale = (warning: string): Freshness => ({ state: 'stale', label: 'Stale', warning });

  if (status.open_dates.length > MOST_OPEN_DATES) {
    const waiting = counted(status.open_dates.length, 'date');
    return stale(`Ratings and ranks are still those of ${formatDate(status.date)}: ${waiting} wait for a seal.`);
  }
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
