import { isRetired } from '../../core/data.js';
import { orNull } from '../../core/numbers.js';
import type { Settings } from '../../core/settings.js';
import { scoreDrivers } from '../../methods/clusters/drivers.js';
import { EVENTS, type Announcement } from '../../protocol/events.js';
import { aboutBank, eventId, type Occasion } from '../alerts/announcements.js';
import type { Standing } from './standing.js';
import type { DailyState } from './state.js';

/**
 * A bank leaves at a safer rank than it enters at, so that one at the edge does not flap. A bank with no rank is off
 * the list.
 */
export function belongsOnWatchlist(isOn: boolean, rank: number, peers: number, rules: Settings['alerts']): boolean {
  // The 1e-9 is for products that floating point puts just above a whole number, as with 0.07 × 100.
  return rank <= Math.ceil((isOn ? rules.watchlist_leave : rules.watchlist_enter) * peers - 1e-9);
}

export function watchlistEvent(state: DailyState, standing: Standing, occasion: Occasion): Announcement<'watchlist'> {
  const { date, cause, revision } = occasion;
  const { onWatchlist, bank, indicators } = standing;
  const action = onWatchlist ? 'enter' : 'leave';
  const hasMoved = onWatchlist && cause === 'market' && indicators.lastDay === state.day;
  return {
    id: eventId('watchlist', bank.id, date, action, revision),
    type: 'watchlist',
    date,
    ...aboutBank(bank),
    action,
    rank: orNull(standing.rank),
    peers: state.ranked.length,
    cause,
    severity: EVENTS.watchlist.severity(action),
    page: onWatchlist && state.settings.alerts.page_on_classes === 'always',
    score: orNull(standing.assessment.score),
    drivers: hasMoved ? scoreDrivers(state.scorer, indicators.previous, indicators.reading, 'downgrade') : [],
  };
}

/** A bank in trouble, or one whose closes have stopped, stays on the list even if others now rank as riskier. */
function mayLeave(state: DailyState, standing: Standing): boolean {
  const { bank, grader } = standing;
  if (isRetired(bank, state.day)) return true;
  return standing.isActiveOn(state.day) && !state.closeWatch.isSilent(bank.id) && !grader.isInTrouble;
}

export function updateWatchlist(state: DailyState, occasion: Occasion, events: Announcement[] | undefined): void {
  for (const standing of state.standings.values()) {
    const belongs = belongsOnWatchlist(standing.onWatchlist, standing.rank, state.ranked.length, state.settings.alerts);
    if (belongs === standing.onWatchlist || (!belongs && !mayLeave(state, standing))) continue;
    standing.onWatchlist = belongs;
    events?.push(watchlistEvent(state, standing, occasion));
  }
}
