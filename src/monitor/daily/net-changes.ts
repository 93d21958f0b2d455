import type { Announcement } from '../../protocol/events.js';
import { SCHEMES } from '../../protocol/fields.js';
import { sortEvents } from '../announcements.js';
import { confirmedChange, differ, type Occasion } from './rating-alerts.js';
import type { DailyState } from './state.js';
import { watchlistEvent } from './watchlist.js';

/** The events that take a subscriber from what it was told to what a corrected history gives. */
export function netChanges(told: DailyState, corrected: DailyState, occasion: Occasion): Announcement[] {
  const events: Announcement[] = [];
  for (const [id, standing] of corrected.standings) {
    const old = told.standings.get(id);
    if (!old) continue;
    for (const scheme of SCHEMES) {
      const change = { ...occasion, from: old[scheme].level, before: old.indicators.reading };
      if (!differ(change.from, standing[scheme].level)) continue;
      events.push(confirmedChange(corrected, standing, standing[scheme], change));
    }
    if (old.onWatchlist !== standing.onWatchlist) events.push(watchlistEvent(corrected, standing, occasion));
  }
  return sortEvents(events);
}
